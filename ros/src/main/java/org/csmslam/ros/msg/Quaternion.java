package org.csmslam.ros.msg;

/** geometry_msgs/Quaternion: a rotation. */
public record Quaternion(double x, double y, double z, double w) {

  public static final MessageType<Quaternion> TYPE =
      new MessageType<>(
          "geometry_msgs/Quaternion",
          """
          float64 x
          float64 y
          float64 z
          float64 w
          """,
          in -> new Quaternion(in.float64(), in.float64(), in.float64(), in.float64()),
          (out, m) -> out.float64(m.x).float64(m.y).float64(m.z).float64(m.w));

  /** A counter-clockwise turn about z. */
  public static Quaternion ofYaw(double radians) {
    return new Quaternion(0, 0, Math.sin(radians / 2), Math.cos(radians / 2));
  }

  /** The heading of the rotated x axis. The quaternion need not have unit length. */
  public double yaw() {
    return Math.atan2(2 * (w * z + x * y), w * w + x * x - y * y - z * z);
  }
}
