package org.csmslam.benchmarks.slam;

import java.util.List;
import java.util.Locale;

/** The mean error over a log's relations. */
record Accuracy(double metres, double degrees) {
  /** The median of each measure on its own, over an odd number of runs. */
  static Accuracy median(List<Accuracy> runs) {
    return new Accuracy(
        runs.stream().mapToDouble(Accuracy::metres).sorted().toArray()[runs.size() / 2],
        runs.stream().mapToDouble(Accuracy::degrees).sorted().toArray()[runs.size() / 2]);
  }

  static Accuracy worst(List<Accuracy> runs) {
    return new Accuracy(
        runs.stream().mapToDouble(Accuracy::metres).max().orElseThrow(),
        runs.stream().mapToDouble(Accuracy::degrees).max().orElseThrow());
  }

  boolean isWithin(Accuracy limit) {
    return metres <= limit.metres && degrees <= limit.degrees;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.4f / %.3f", metres, degrees);
  }
}
