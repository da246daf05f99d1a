package org.csmslam.ros.msg;

import java.util.List;

/** geometry_msgs/PoseArray: poses in one frame. */
public record PoseArray(Header header, List<Pose> poses) {

  public static final MessageType<PoseArray> TYPE =
      new MessageType<>(
          "geometry_msgs/PoseArray",
          """
          std_msgs/Header header
          geometry_msgs/Pose[] poses
          """,
          in -> new PoseArray(Header.TYPE.read(in), in.list(Pose.TYPE::read)),
          (out, m) -> out.message(Header.TYPE, m.header).list(m.poses, Pose.TYPE::write),
          Header.TYPE,
          Pose.TYPE);
}
