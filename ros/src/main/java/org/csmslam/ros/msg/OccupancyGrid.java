package org.csmslam.ros.msg;

import java.nio.ByteBuffer;

/**
 * nav_msgs/OccupancyGrid: a map. The remaining bytes of {@code data} are its cells, row after row:
 * -1 for unknown, or 0 to 100.
 */
public record OccupancyGrid(Header header, MapMetaData info, ByteBuffer data) {

  public static final MessageType<OccupancyGrid> TYPE =
      new MessageType<>(
          "nav_msgs/OccupancyGrid",
          """
          std_msgs/Header header
          nav_msgs/MapMetaData info
          int8[] data
          """,
          in ->
              new OccupancyGrid(
                  Header.TYPE.read(in), MapMetaData.TYPE.read(in), ByteBuffer.wrap(in.byteArray())),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .message(MapMetaData.TYPE, m.info)
                  .byteArray(m.data),
          Header.TYPE,
          MapMetaData.TYPE);
}
