package org.csmslam.ros.msg;

/** geometry_msgs/Twist: a velocity in m/s and rad/s. */
public record Twist(Vector3 linear, Vector3 angular) {

  public static final MessageType<Twist> TYPE =
      new MessageType<>(
          "geometry_msgs/Twist",
          """
          geometry_msgs/Vector3 linear
          geometry_msgs/Vector3 angular
          """,
          in -> new Twist(Vector3.TYPE.read(in), Vector3.TYPE.read(in)),
          (out, m) -> out.message(Vector3.TYPE, m.linear).message(Vector3.TYPE, m.angular),
          Vector3.TYPE);
}
