package org.csmslam.ros.match;

import org.csmslam.ros.msg.MessageType;

/** csm_slam/MatchResult: the best candidate of a query. */
public record MatchResult(boolean found, int score, int dx, int dy, int turn) {
  public static final MatchResult NONE = new MatchResult(false, 0, 0, 0, 0);

  public static final MessageType<MatchResult> TYPE =
      new MessageType<>(
          "csm_slam/MatchResult",
          """
          bool found
          int16 score
          int16 dx
          int16 dy
          int16 turn
          """,
          in -> new MatchResult(in.bool(), in.int16(), in.int16(), in.int16(), in.int16()),
          (out, m) -> out.bool(m.found).int16(m.score).int16(m.dx).int16(m.dy).int16(m.turn));
}
