package org.csmslam.ros.msg;

/** geometry_msgs/Pose: a position and an orientation. */
public record Pose(Point position, Quaternion orientation) {

  public static final MessageType<Pose> TYPE =
      new MessageType<>(
          "geometry_msgs/Pose",
          """
          geometry_msgs/Point position
          geometry_msgs/Quaternion orientation
          """,
          in -> new Pose(Point.TYPE.read(in), Quaternion.TYPE.read(in)),
          (out, m) -> out.message(Point.TYPE, m.position).message(Quaternion.TYPE, m.orientation),
          Point.TYPE,
          Quaternion.TYPE);

  public static Pose planar(double x, double y, double yaw) {
    return new Pose(new Point(x, y, 0), Quaternion.ofYaw(yaw));
  }
}
