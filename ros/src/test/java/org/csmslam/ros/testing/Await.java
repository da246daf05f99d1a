package org.csmslam.ros.testing;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.function.Supplier;

/** Waits for what other threads and processes do. The limit is generous for loaded machines. */
public final class Await {
  public static final Duration LIMIT = Duration.ofSeconds(90);

  private Await() {}

  /** Polls until the condition holds, or fails with what was awaited. */
  public static void until(String what, Callable<Boolean> condition) {
    until(() -> what, LIMIT, condition);
  }

  /** As {@link #until(String, Callable)}, with a description that is made at the failure. */
  public static void until(Supplier<String> what, Duration limit, Callable<Boolean> condition) {
    long deadline = System.nanoTime() + limit.toNanos();
    try {
      while (!condition.call()) {
        if (System.nanoTime() - deadline > 0) {
          throw new AssertionError("waited in vain for " + what.get());
        }
        Thread.sleep(20);
      }
    } catch (Exception e) {
      throw new AssertionError("while waiting for " + what.get(), e);
    }
  }
}
