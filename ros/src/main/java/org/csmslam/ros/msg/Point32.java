package org.csmslam.ros.msg;

/** geometry_msgs/Point32: a position in single precision. */
public record Point32(float x, float y, float z) {

  public static final MessageType<Point32> TYPE =
      new MessageType<>(
          "geometry_msgs/Point32",
          """
          float32 x
          float32 y
          float32 z
          """,
          in -> new Point32(in.float32(), in.float32(), in.float32()),
          (out, m) -> out.float32(m.x).float32(m.y).float32(m.z));
}
