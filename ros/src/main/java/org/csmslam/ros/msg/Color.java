package org.csmslam.ros.msg;

/** std_msgs/ColorRGBA: a colour with components from 0 to 1. */
public record Color(float r, float g, float b, float a) {

  public static final MessageType<Color> TYPE =
      new MessageType<>(
          "std_msgs/ColorRGBA",
          """
          float32 r
          float32 g
          float32 b
          float32 a
          """,
          in -> new Color(in.float32(), in.float32(), in.float32(), in.float32()),
          (out, m) -> out.float32(m.r).float32(m.g).float32(m.b).float32(m.a));
}
