package org.csmslam.system;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.csmslam.ros.testing.RosMaster;

/** Runs a scenario for every method at once, each on a robot of its own under one master. */
final class SideBySide {
  /** What a robot does and expects. */
  interface Scenario {
    void run(Robot robot, Method method) throws Exception;
  }

  private SideBySide() {}

  static void run(RosMaster ros, Scenario scenario) throws InterruptedException {
    ExecutorService threads = Executors.newCachedThreadPool();
    try {
      Map<Method, Future<?>> runs = new LinkedHashMap<>();
      for (Method method : Method.values()) {
        runs.put(
            method,
            threads.submit(
                () -> {
                  scenario.run(new Robot(ros, "/" + method.word), method);
                  return method;
                }));
      }
      for (Map.Entry<Method, Future<?>> run : runs.entrySet()) {
        try {
          run.getValue().get();
        } catch (ExecutionException e) {
          throw new AssertionError(run.getKey() + ": " + e.getCause(), e.getCause());
        }
      }
    } finally {
      threads.shutdownNow();
    }
  }
}
