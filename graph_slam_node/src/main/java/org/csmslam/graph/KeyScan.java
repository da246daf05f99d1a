package org.csmslam.graph;

import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.scan.Outline;

/**
 * The scan of one node of the graph.
 *
 * @param trackFromBase the pose that tracking gave it. The track frame drifts and is never
 *     corrected, so tracking does not depend on when the back end finishes.
 * @param firstOfTrack the node at which this unbroken track began; a track ends when the robot is
 *     moved by hand or the program stops
 */
record KeyScan(Outline outline, Pose2 trackFromBase, int firstOfTrack) {
  long stampNanos() {
    return outline.scan().stampNanos();
  }
}
