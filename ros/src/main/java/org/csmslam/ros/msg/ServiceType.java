package org.csmslam.ros.msg;

/**
 * A ROS service type. Only the fields of its two halves count, not their names.
 *
 * @param name such as {@code std_srvs/Trigger}
 */
public record ServiceType<Q, R>(String name, MessageType<Q> request, MessageType<R> response) {
  /** The sum that both ends of a connection must agree on. */
  public String md5() {
    return MessageType.md5Of(request.md5Text() + response.md5Text());
  }

  /** The text of the .srv file. */
  public String definition() {
    return request.fields() + "\n---\n" + response.fields() + "\n";
  }
}
