package org.csmslam.ros.msg;

/** rosgraph_msgs/Clock: the simulated time. */
public record Clock(long clockNanos) {

  public static final MessageType<Clock> TYPE =
      new MessageType<>(
          "rosgraph_msgs/Clock",
          "time clock",
          in -> new Clock(in.time()),
          (out, m) -> out.time(m.clockNanos));
}
