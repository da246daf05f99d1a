package org.csmslam.ros.match;

import org.csmslam.ros.msg.MessageType;
import org.csmslam.ros.msg.WireReader;
import org.csmslam.ros.msg.WireWriter;

/** csm_slam/MatchQuery: one correlative search. */
public record MatchQuery(
    long crop,
    long scan,
    int x,
    int y,
    int angle,
    int minX,
    int maxX,
    int minY,
    int maxY,
    int minTurn,
    int maxTurn,
    int angleStep,
    int minScore) {
  public static final MessageType<MatchQuery> TYPE =
      new MessageType<>(
          "csm_slam/MatchQuery",
          """
          uint64 crop
          uint64 scan
          int16 x
          int16 y
          int16 angle
          int16 min_x
          int16 max_x
          int16 min_y
          int16 max_y
          int16 min_turn
          int16 max_turn
          int16 angle_step
          int16 min_score
          """,
          MatchQuery::read,
          MatchQuery::write);

  private static MatchQuery read(WireReader in) {
    return new MatchQuery(
        in.int64(),
        in.int64(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16(),
        in.int16());
  }

  private static void write(WireWriter out, MatchQuery m) {
    out.int64(m.crop).int64(m.scan).int16(m.x).int16(m.y).int16(m.angle);
    out.int16(m.minX).int16(m.maxX).int16(m.minY).int16(m.maxY);
    out.int16(m.minTurn).int16(m.maxTurn).int16(m.angleStep).int16(m.minScore);
  }
}
