package org.csmslam.ros.msg;

/** geometry_msgs/Transform: a child frame's pose in its parent. */
public record Transform(Vector3 translation, Quaternion rotation) {

  public static final MessageType<Transform> TYPE =
      new MessageType<>(
          "geometry_msgs/Transform",
          """
          geometry_msgs/Vector3 translation
          geometry_msgs/Quaternion rotation
          """,
          in -> new Transform(Vector3.TYPE.read(in), Quaternion.TYPE.read(in)),
          (out, m) -> out.message(Vector3.TYPE, m.translation).message(Quaternion.TYPE, m.rotation),
          Vector3.TYPE,
          Quaternion.TYPE);

  public static Transform planar(double x, double y, double yaw) {
    return new Transform(new Vector3(x, y, 0), Quaternion.ofYaw(yaw));
  }
}
