package org.csmslam.graph;

import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.track.Span;

/**
 * An old submap that the newest node may be in.
 *
 * @param centre of the search, in the submap's track frame
 * @param reachMetres how far the robot may be from where the graph expects it
 */
record LoopCandidate(Submap submap, Pose2 centre, Span span, double reachMetres) {
  /** Up to this reach, a search cannot mistake one place for another. */
  private static final double SURE_METRES = 0.6;

  boolean isSure() {
    return reachMetres <= SURE_METRES;
  }
}
