package org.csmslam.ros.match;

import org.csmslam.ros.msg.MessageType;

/** csm_slam/MatchScan: the scan side of a query. */
@SuppressWarnings("ArrayRecordComponent") // Messages are never compared.
public record MatchScan(long id, short[] x, short[] y) {
  public static final MessageType<MatchScan> TYPE =
      new MessageType<>(
          "csm_slam/MatchScan",
          """
          uint64 id
          int16[] x
          int16[] y
          """,
          in -> new MatchScan(in.int64(), in.int16Array(), in.int16Array()),
          (out, m) -> out.int64(m.id).int16Array(m.x).int16Array(m.y));
}
