package org.csmslam.ros.msg;

/** nav_msgs/Odometry: a pose in the header's frame and a velocity in the child frame. */
public record Odometry(
    Header header, String childFrameId, PoseWithCovariance pose, TwistWithCovariance twist) {

  public static final MessageType<Odometry> TYPE =
      new MessageType<>(
          "nav_msgs/Odometry",
          """
          std_msgs/Header header
          string child_frame_id
          geometry_msgs/PoseWithCovariance pose
          geometry_msgs/TwistWithCovariance twist
          """,
          in ->
              new Odometry(
                  Header.TYPE.read(in),
                  in.string(),
                  PoseWithCovariance.TYPE.read(in),
                  TwistWithCovariance.TYPE.read(in)),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .string(m.childFrameId)
                  .message(PoseWithCovariance.TYPE, m.pose)
                  .message(TwistWithCovariance.TYPE, m.twist),
          Header.TYPE,
          PoseWithCovariance.TYPE,
          TwistWithCovariance.TYPE);
}
