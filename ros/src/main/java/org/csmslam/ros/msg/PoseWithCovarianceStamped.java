package org.csmslam.ros.msg;

/** geometry_msgs/PoseWithCovarianceStamped: an uncertain pose in a frame at a time. */
public record PoseWithCovarianceStamped(Header header, PoseWithCovariance pose) {

  public static final MessageType<PoseWithCovarianceStamped> TYPE =
      new MessageType<>(
          "geometry_msgs/PoseWithCovarianceStamped",
          """
          std_msgs/Header header
          geometry_msgs/PoseWithCovariance pose
          """,
          in ->
              new PoseWithCovarianceStamped(Header.TYPE.read(in), PoseWithCovariance.TYPE.read(in)),
          (out, m) -> out.message(Header.TYPE, m.header).message(PoseWithCovariance.TYPE, m.pose),
          Header.TYPE,
          PoseWithCovariance.TYPE);
}
