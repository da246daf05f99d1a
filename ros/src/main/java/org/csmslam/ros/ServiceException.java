package org.csmslam.ros;

/** A service could not be reached, or it failed a call. The message is one line, fit for users. */
public final class ServiceException extends Exception {
  private static final long serialVersionUID = 1L;

  public ServiceException(String message) {
    super(message);
  }

  public ServiceException(String message, Throwable cause) {
    super(message, cause);
  }
}
