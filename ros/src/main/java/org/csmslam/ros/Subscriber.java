package org.csmslam.ros;

/** The receiving end of a topic. */
public interface Subscriber extends AutoCloseable {
  /** Stops listening. The topic may then be subscribed to again, with any type. */
  @Override
  void close();
}
