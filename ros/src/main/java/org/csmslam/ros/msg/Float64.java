package org.csmslam.ros.msg;

/** std_msgs/Float64: a number. */
public record Float64(double data) {

  public static final MessageType<Float64> TYPE =
      new MessageType<>(
          "std_msgs/Float64",
          "float64 data",
          in -> new Float64(in.float64()),
          (out, m) -> out.float64(m.data));
}
