package org.csmslam.ros.msg;

/** geometry_msgs/Point: a position in metres. */
public record Point(double x, double y, double z) {

  public static final MessageType<Point> TYPE =
      new MessageType<>(
          "geometry_msgs/Point",
          """
          float64 x
          float64 y
          float64 z
          """,
          in -> new Point(in.float64(), in.float64(), in.float64()),
          (out, m) -> out.float64(m.x).float64(m.y).float64(m.z));
}
