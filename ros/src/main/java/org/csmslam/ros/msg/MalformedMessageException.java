package org.csmslam.ros.msg;

/** Bytes are not a message of the type they were read as. */
public final class MalformedMessageException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public MalformedMessageException(String message) {
    super(message);
  }
}
