package org.csmslam.ros.match;

import java.nio.ByteBuffer;
import org.csmslam.ros.msg.MessageType;

/** csm_slam/MatchCrop: the map side of a query. A decoded crop's buffer wraps a whole array. */
public record MatchCrop(long id, int width, int height, ByteBuffer cells) {
  public static final MessageType<MatchCrop> TYPE =
      new MessageType<>(
          "csm_slam/MatchCrop",
          """
          uint64 id
          int16 width
          int16 height
          uint8[] cells
          """,
          in -> new MatchCrop(in.int64(), in.int16(), in.int16(), ByteBuffer.wrap(in.byteArray())),
          (out, m) -> out.int64(m.id).int16(m.width).int16(m.height).byteArray(m.cells));
}
