package org.csmslam.formats.trajectory;

/** Writes numbers with fixed decimals, in any locale and far faster than {@code String.format}. */
final class Decimals {
  private Decimals() {}

  /** Appends a number with six decimals. */
  static void append(StringBuilder text, double value) {
    if (Math.abs(value) < 1e12) {
      appendScaled(text, Math.round(value * 1e6), 1_000_000);
    } else {
      text.append(value);
    }
  }

  /** Appends {@code units / perOne} exactly; {@code perOne} is a power of ten. */
  static void appendScaled(StringBuilder text, long units, long perOne) {
    if (units < 0) {
      text.append('-');
    }
    text.append(Math.abs(units / perOne));
    int point = text.length();
    // The leading one keeps the fraction's zeros, and then gives its place to the point.
    text.append(perOne + Math.abs(units % perOne)).setCharAt(point, '.');
  }
}
