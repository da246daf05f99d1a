package org.csmslam.ros.msg;

/**
 * geometry_msgs/PoseWithCovariance: a pose with a 6 x 6 covariance over (x, y, z, roll, pitch,
 * yaw), row after row.
 */
@SuppressWarnings("ArrayRecordComponent") // Arrays are handed over, never copied or compared.
public record PoseWithCovariance(Pose pose, double[] covariance) {

  public static final MessageType<PoseWithCovariance> TYPE =
      new MessageType<>(
          "geometry_msgs/PoseWithCovariance",
          """
          geometry_msgs/Pose pose
          float64[36] covariance
          """,
          in -> new PoseWithCovariance(Pose.TYPE.read(in), in.float64s(36)),
          (out, m) -> out.message(Pose.TYPE, m.pose).float64s(m.covariance, 36),
          Pose.TYPE);
}
