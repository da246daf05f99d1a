package org.csmslam.ros;

/** Answers the calls of a service. */
@FunctionalInterface
public interface ServiceHandler<Q, R> {
  /**
   * Answers one call.
   *
   * @throws ServiceException to fail the call; the client gets the message
   */
  R handle(Q request) throws ServiceException;
}
