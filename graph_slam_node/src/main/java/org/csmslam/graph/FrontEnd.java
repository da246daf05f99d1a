package org.csmslam.graph;

import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.scan.Outline;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.SlidingGrid;
import org.csmslam.core.track.Tracker;
import org.csmslam.core.track.TrackingOptions;
import org.jspecify.annotations.Nullable;

/** Tracks the robot against its recent scans along one track, and turns key scans into nodes. */
final class FrontEnd {
  /** What a step is uncertain by even where the scan holds it well. */
  private static final double FLOOR_METRES = 0.003;

  private static final double FLOOR_RADIANS = 0.0005;

  /**
   * A node for the back end.
   *
   * @param information of the step from the node before, in this node's axes
   * @param finished the grid of the submap that this node completes, if it does
   */
  record Node(KeyScan key, Symmetric3 information, @Nullable Grid finished) {}

  /** The outcome for a scan, and its node if it is a key scan. */
  record Result(Tracker.Step step, @Nullable Node node) {}

  private final Tracker tracker;
  private final Tally tally;

  private final int firstNode;

  private final SlidingGrid recent;

  private double shiftVariance;
  private double turnVariance;

  FrontEnd(TrackingOptions options, ScanMatcher matcher, Tally tally, int firstNode) {
    this.tracker = new Tracker(options, matcher, tally);
    this.tally = tally;

    this.firstNode = firstNode;
    recent = new SlidingGrid(options.cellMetres());
  }

  int firstNode() {
    return firstNode;
  }

  void startAt(Pose2 trackFromBase) {
    tracker.moveTo(trackFromBase);
  }

  Result update(Scan scan) {
    Tracker.Step step = tracker.track(scan, recent.grid());
    shiftVariance += Math.pow(step.prior().deviationMetres(), 2);
    turnVariance += Math.pow(step.prior().deviationRadians(), 2);
    if (!step.key()) {
      return new Result(step, null);
    }
    long clock = System.nanoTime();
    KeyScan key = new KeyScan(Outline.of(step.scan()), step.pose(), firstNode);
    Grid finished = recent.draw(key.outline(), step.pose()).orElse(null);
    tally.book(Tally.Stage.DRAW, clock);
    Node node = new Node(key, stepInformation(step), finished);
    shiftVariance = 0;
    turnVariance = 0;
    return new Result(step, node);
  }

  /** The scan where it holds the pose, and the motion since the last node where it does not. */
  private Symmetric3 stepInformation(Tracker.Step step) {
    Symmetric3 motion = Symmetric3.diagonal(1 / shiftVariance, 1 / shiftVariance, 1 / turnVariance);
    Symmetric3 floor =
        Symmetric3.diagonal(
            FLOOR_METRES * FLOOR_METRES,
            FLOOR_METRES * FLOOR_METRES,
            FLOOR_RADIANS * FLOOR_RADIANS);
    Symmetric3 covariance = step.alignment().information().plus(motion).inverse().plus(floor);
    return covariance.inverse().rotated(-step.pose().yaw());
  }
}
