package org.csmslam.ros.msg;

/** geometry_msgs/TwistWithCovariance: a velocity with a 6 x 6 covariance, row after row. */
@SuppressWarnings("ArrayRecordComponent") // Arrays are handed over, never copied or compared.
public record TwistWithCovariance(Twist twist, double[] covariance) {

  public static final MessageType<TwistWithCovariance> TYPE =
      new MessageType<>(
          "geometry_msgs/TwistWithCovariance",
          """
          geometry_msgs/Twist twist
          float64[36] covariance
          """,
          in -> new TwistWithCovariance(Twist.TYPE.read(in), in.float64s(36)),
          (out, m) -> out.message(Twist.TYPE, m.twist).float64s(m.covariance, 36),
          Twist.TYPE);
}
