package org.csmslam.core.match;

import java.util.Arrays;

/**
 * A scan at one candidate pose, with its points in the order that exposes a wrong pose soonest: far
 * ones first, since a wrong angle moves them most, and from all sides in turn.
 */
final class PlacedScan {
  final int[] xs = new int[FixedScan.MAX_POINTS];
  final int[] ys = new int[FixedScan.MAX_POINTS];
  int size;
  int cos;
  int sin;

  /** The robot's place, in 1/64 cells. */
  int x;

  int y;

  private final int[] ringStarts = new int[Integer.SIZE + 2];

  /** Sorts by ring, each half as wide as the last, and within a ring by bit-reversed index. */
  void load(FixedScan scan) {
    size = scan.size();
    Arrays.fill(ringStarts, 0);
    for (int k = 0; k < size; k++) {
      ringStarts[ring(scan, k) + 1]++;
    }
    for (int ring = 1; ring < ringStarts.length; ring++) {
      ringStarts[ring] += ringStarts[ring - 1];
    }
    int bits = Math.max(1, Integer.SIZE - Integer.numberOfLeadingZeros(size - 1));
    for (int i = 0; i < 1 << bits; i++) {
      int k = Integer.reverse(i) >>> (Integer.SIZE - bits);
      if (k < size) {
        int at = ringStarts[ring(scan, k)]++;
        xs[at] = scan.x(k);
        ys[at] = scan.y(k);
      }
    }
  }

  void moveTo(Query query, int dx, int dy, int turn) {
    cos = FixedPoint.cos(query.angleAt(turn));
    sin = FixedPoint.sin(query.angleAt(turn));
    x = query.centre().x() + dx * FixedPoint.UNITS_PER_CELL;
    y = query.centre().y() + dy * FixedPoint.UNITS_PER_CELL;
  }

  private static int ring(FixedScan scan, int k) {
    return Integer.numberOfLeadingZeros(Math.abs(scan.x(k)) + Math.abs(scan.y(k)));
  }
}
