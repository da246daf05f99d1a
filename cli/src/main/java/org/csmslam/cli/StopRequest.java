package org.csmslam.cli;

import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;

/** While it is open, Ctrl-C and SIGTERM ask the work to stop, and the JVM waits until it has. */
final class StopRequest implements AutoCloseable {
  /** Enough for the board to optimise and write a large map. */
  private static final Duration PATIENCE = Duration.ofMinutes(2);

  private final CountDownLatch finished = new CountDownLatch(1);
  private final Thread hook = new Thread(this::stopAndWait, "stop");
  private volatile boolean made;

  StopRequest() {
    try {
      Runtime.getRuntime().addShutdownHook(hook);
    } catch (IllegalStateException e) {
      made = true;
    }
  }

  boolean isMade() {
    return made;
  }

  @Override
  public void close() {
    finished.countDown();
    try {
      Runtime.getRuntime().removeShutdownHook(hook);
    } catch (IllegalStateException e) {
      made = true;
    }
  }

  private void stopAndWait() {
    made = true;
    if (!Uninterruptibles.awaitUninterruptibly(finished, PATIENCE)) {
      System.err.println("csm-slam: the work did not stop in time, and its results are lost");
    }
  }
}
