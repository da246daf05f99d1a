package org.csmslam.core.match;

/** Lets the benchmarks see what the tuned matcher keeps to itself. */
public final class MatcherProbe {
  private MatcherProbe() {}

  /** How many times searches have added one point's block of 8 x 8 entries. */
  public static long blocksRead() {
    return Kernels.work();
  }

  public static boolean usesVectors() {
    return Kernels.vectorsWon();
  }

  /** A word from any byte offset, read as the packed kernel reads it. */
  public static long word(byte[] bytes, int index) {
    return Bytes.get(bytes, index);
  }
}
