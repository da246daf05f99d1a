package org.csmslam.ros;

/** The sending end of a topic. */
public interface Publisher<T> {
  /** Queues the message for each subscriber. It never waits for the network. */
  void publish(T message);

  /** How many subscribers are connected. */
  int subscribers();
}
