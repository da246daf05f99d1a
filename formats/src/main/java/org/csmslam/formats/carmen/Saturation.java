package org.csmslam.formats.carmen;

/**
 * Recognises the value that one lidar writes for "no return", such as 8.191 or 32.767, which a log
 * does not state.
 *
 * <p>It is the largest reading so far, and it recurs to the last digit in a way that no wall does:
 * along an arc that a flat wall could not follow, or as the farthest reading of scans taken well
 * apart. A larger reading disproves it.
 */
final class Saturation {
  /** No lidar's range is shorter; a small room must not be taken for one. */
  private static final float LEAST_METRES = 3;

  /** More than the step in which any log writes its ranges. */
  private static final double ARC_DEPTH_METRES = 0.15;

  private static final int REPEATS_IN_A_SCAN = 3;
  private static final int PLACES = 3;
  private static final double PLACES_APART_METRES = 0.3;

  private float largest = LEAST_METRES;
  private boolean confirmed;
  private int places;
  private double travelledAtLastPlace;

  /**
   * Learns from a scan.
   *
   * @param travelled the length of the robot's path so far
   */
  void observe(CarmenRecord.Laser scan, double travelled) {
    float farthest = farthest(scan.ranges(), scan.rangeMax());
    if (farthest > largest || (farthest == largest && !confirmed)) {
      weigh(scan, farthest, travelled);
    }
  }

  /** The scan's ranges, changed in place to mean what REP 117 says. */
  float[] withNoReturnsInfinite(CarmenRecord.Laser scan) {
    float limit = confirmed ? Math.min(largest, scan.rangeMax()) : scan.rangeMax();
    float[] ranges = scan.ranges();
    for (int i = 0; i < ranges.length; i++) {
      if (ranges[i] >= limit) {
        ranges[i] = Float.POSITIVE_INFINITY;
      }
    }
    return ranges;
  }

  private void weigh(CarmenRecord.Laser scan, float farthest, double travelled) {
    float[] ranges = scan.ranges();
    int repeats = 0;
    int run = 0;
    int longestRun = 0;
    for (float range : ranges) {
      run = range == farthest ? run + 1 : 0;
      repeats += Math.min(run, 1);
      longestRun = Math.max(longestRun, run);
    }
    if (farthest > largest) {
      // A stray reading, such as a sensor's error code, does not outweigh the evidence.
      if (confirmed && repeats < REPEATS_IN_A_SCAN && count(ranges, largest) > repeats) {
        return;
      }
      largest = farthest;
      places = 0;
    }
    if (repeats >= REPEATS_IN_A_SCAN
        && (places == 0 || travelled - travelledAtLastPlace > PLACES_APART_METRES)) {
      places++;
      travelledAtLastPlace = travelled;
    }
    double halfArc = Math.min(1, (longestRun - 1) * Math.abs(scan.angleIncrement()) / 2.0);
    confirmed = places >= PLACES || farthest * (1 - Math.cos(halfArc)) > ARC_DEPTH_METRES;
  }

  private static float farthest(float[] ranges, float below) {
    float farthest = 0;
    for (float range : ranges) {
      if (range > farthest && range < below) {
        farthest = range;
      }
    }
    return farthest;
  }

  private static int count(float[] ranges, float value) {
    int count = 0;
    for (float range : ranges) {
      count += range == value ? 1 : 0;
    }
    return count;
  }
}
