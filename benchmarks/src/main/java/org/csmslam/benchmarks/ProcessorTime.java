package org.csmslam.benchmarks;

import java.util.List;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/** The whole JVM's processor time per operation. Other programs disturb it less than wall time. */
public final class ProcessorTime implements InternalProfiler {
  static final String LABEL = "processor time";

  private long startNanos;

  @Override
  public String getDescription() {
    return LABEL;
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    startNanos = nanos();
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    double microseconds = (nanos() - startNanos) / 1e3 / result.getMetadata().getAllOps();
    return List.of(new ScalarResult(LABEL, microseconds, "us/op", AggregationPolicy.AVG));
  }

  private static long nanos() {
    return ProcessHandle.current().info().totalCpuDuration().orElseThrow().toNanos();
  }
}
