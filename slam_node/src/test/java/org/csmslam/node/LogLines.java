package org.csmslam.node;

import static org.junit.Assert.fail;

import java.util.List;
import org.csmslam.ros.Logger;

/** A log that collects its lines, and expects no error. */
record LogLines(List<String> lines) implements Logger {
  @Override
  public void info(String message) {
    lines.add(message);
  }

  @Override
  public void warn(String message) {
    lines.add(message);
  }

  @Override
  public void error(String message) {
    fail(message);
  }
}
