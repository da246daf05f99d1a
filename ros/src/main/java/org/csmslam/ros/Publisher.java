package org.csmslam.ros;

/** The sending end of a topic. */
public interface Publisher<T> {
  /** Queues the message for each subscriber. It never waits for the network. */
  void publish(T message);

  /** How many subscribers are connected. */
  int subscribers();

  /** Whether the node of this absolute name is connected; or any, if the transport cannot tell. */
  default boolean reaches(String node) {
    return subscribers() > 0;
  }
}
