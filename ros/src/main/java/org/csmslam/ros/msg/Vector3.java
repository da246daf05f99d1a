package org.csmslam.ros.msg;

/** geometry_msgs/Vector3: a displacement, velocity or size. */
public record Vector3(double x, double y, double z) {
  public static final Vector3 ZERO = new Vector3(0, 0, 0);
  public static final MessageType<Vector3> TYPE =
      new MessageType<>(
          "geometry_msgs/Vector3",
          """
          float64 x
          float64 y
          float64 z
          """,
          in -> new Vector3(in.float64(), in.float64(), in.float64()),
          (out, m) -> out.float64(m.x).float64(m.y).float64(m.z));
}
