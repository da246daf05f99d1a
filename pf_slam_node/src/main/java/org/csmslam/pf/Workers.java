package org.csmslam.pf;

import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;

/** Shares a loop over the particles between the caller and some threads. */
final class Workers implements AutoCloseable {
  private final int threads;
  private final ExecutorService pool =
      Executors.newCachedThreadPool(
          new ThreadFactoryBuilder().setNameFormat("particles-%d").setDaemon(true).build());

  Workers(int threads) {
    this.threads = threads;
  }

  /** Runs the task for 0 up to {@code count}, in no set order, and returns when all are done. */
  void forEach(int count, IntConsumer task) {
    AtomicInteger next = new AtomicInteger();
    Runnable drain =
        () -> {
          for (int i = next.getAndIncrement(); i < count; i = next.getAndIncrement()) {
            task.accept(i);
          }
        };
    List<Future<?>> others = new ArrayList<>();
    for (int thread = 1; thread < Math.min(threads, count); thread++) {
      others.add(pool.submit(drain));
    }
    drain.run();
    others.forEach(Futures::getUnchecked);
  }

  @Override
  public void close() {
    pool.shutdownNow();
  }
}
