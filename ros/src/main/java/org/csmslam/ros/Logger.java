package org.csmslam.ros;

/** Writes lines to the console and to {@code /rosout}. */
public interface Logger {
  void info(String message);

  void warn(String message);

  void error(String message);
}
