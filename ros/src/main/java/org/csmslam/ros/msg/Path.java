package org.csmslam.ros.msg;

import java.util.List;

/** nav_msgs/Path: a trajectory. */
public record Path(Header header, List<PoseStamped> poses) {

  public static final MessageType<Path> TYPE =
      new MessageType<>(
          "nav_msgs/Path",
          """
          std_msgs/Header header
          geometry_msgs/PoseStamped[] poses
          """,
          in -> new Path(Header.TYPE.read(in), in.list(PoseStamped.TYPE::read)),
          (out, m) -> out.message(Header.TYPE, m.header).list(m.poses, PoseStamped.TYPE::write),
          Header.TYPE,
          PoseStamped.TYPE);
}
