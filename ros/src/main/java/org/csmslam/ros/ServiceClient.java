package org.csmslam.ros;

/** A persistent connection to a service. Calls on one connection take turns. */
public interface ServiceClient<Q, R> extends AutoCloseable {
  /**
   * Sends a request and waits for its answer.
   *
   * @throws ServiceException if the server failed the call, or if the connection broke or timed
   *     out; a broken connection stays broken, so close it and connect again
   */
  R call(Q request) throws ServiceException;

  @Override
  void close();
}
