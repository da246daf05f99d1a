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
    float[] ranges = scan.ranges();
    float farthest = 0;
    for (float range : ranges) {
      if (range > farthest && range < scan.rangeMax()) {
        farthest = range;
      }
    }
    if (farthest < largest || (confirmed && farthest == largest)) {
      return;
    }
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

  /** The least reading that means no return. */
  float limit(float rangeMax) {
    return confirmed ? Math.min(largest, rangeMax) : rangeMax;
  }

  private static int count(float[] ranges, float value) {
    int count = 0;
    for (float range : ranges) {
      count += range == value ? 1 : 0;
    }
    return count;
  }
}
