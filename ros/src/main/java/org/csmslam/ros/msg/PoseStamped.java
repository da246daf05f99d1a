package org.csmslam.ros.msg;

/** geometry_msgs/PoseStamped: a pose in a frame at a time. */
public record PoseStamped(Header header, Pose pose) {

  public static final MessageType<PoseStamped> TYPE =
      new MessageType<>(
          "geometry_msgs/PoseStamped",
          """
          std_msgs/Header header
          geometry_msgs/Pose pose
          """,
          in -> new PoseStamped(Header.TYPE.read(in), Pose.TYPE.read(in)),
          (out, m) -> out.message(Header.TYPE, m.header).message(Pose.TYPE, m.pose),
          Header.TYPE,
          Pose.TYPE);
}
