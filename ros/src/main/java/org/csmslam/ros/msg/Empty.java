package org.csmslam.ros.msg;

/** std_msgs/Empty: no data; also the request or response of a service that has none. */
public record Empty() {

  public static final MessageType<Empty> TYPE =
      new MessageType<>("std_msgs/Empty", "", in -> new Empty(), (out, m) -> {});
}
