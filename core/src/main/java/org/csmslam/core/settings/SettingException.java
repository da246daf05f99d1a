package org.csmslam.core.settings;

/** A setting is unknown or its value is not allowed. The message is one line, fit for users. */
public final class SettingException extends IllegalArgumentException {
  private static final long serialVersionUID = 1L;

  public SettingException(String message) {
    super(message);
  }
}
