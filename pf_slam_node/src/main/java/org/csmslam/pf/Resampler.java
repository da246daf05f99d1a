package org.csmslam.pf;

import java.util.Arrays;

/** Weights, and low-variance resampling. */
final class Resampler {
  private Resampler() {}

  /** Weights that add up to 1, from their logarithms. */
  static double[] normalise(double[] logWeights) {
    double most = Arrays.stream(logWeights).max().orElseThrow();
    double[] weights = Arrays.stream(logWeights).map(log -> Math.exp(log - most)).toArray();
    double sum = Arrays.stream(weights).sum();
    return Arrays.stream(weights).map(weight -> weight / sum).toArray();
  }

  static double effectiveCount(double[] weights) {
    return 1 / Arrays.stream(weights).map(weight -> weight * weight).sum();
  }

  /**
   * The parent of each new particle, in ascending order: evenly spaced draws with one random start
   * in [0, 1). A particle of at least average weight always survives.
   */
  static int[] parents(double[] weights, double start) {
    int[] parents = new int[weights.length];
    int parent = 0;
    double covered = weights[0];
    for (int i = 0; i < parents.length; i++) {
      while (covered <= (i + start) / parents.length && parent < weights.length - 1) {
        covered += weights[++parent];
      }
      parents[i] = parent;
    }
    return parents;
  }
}
