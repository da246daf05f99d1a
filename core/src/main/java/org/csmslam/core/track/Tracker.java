package org.csmslam.core.track;

import java.util.Optional;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.match.Match;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Tally;
import org.jspecify.annotations.Nullable;

/**
 * Follows the robot through a grid from scan to scan: the front end of every method. The method
 * owns the grid, and draws the key scans into it.
 */
public final class Tracker {
  private static final double MERGE_METRES = 0.03;
  private static final int MAX_POINTS = 1500;
  private static final int MIN_POINTS = 8;
  private static final double DOUBT = 0.1;
  private static final double ALARM = 0.2;
  private static final double PC = 0.004;
  private static final double MARGIN = 0.02;
  private static final double WMARGIN = 0.08;
  private static final double FAIL = 0.35;
  private static final double NOVEL = 0.3;
  private static final int PATIENCE = 5;
  private static final Span RESCUE_WINDOW = new Span(1.5, 1.5, 2);

  /**
   * The outcome for one scan.
   *
   * @param scan with its hits evened out; this is the one to draw
   * @param key whether to draw it
   */
  public record Step(Scan scan, Prior prior, Alignment alignment, boolean matched, boolean key) {
    public Pose2 pose() {
      return alignment.pose();
    }

    /** The estimate in a frame in which the grid has the given pose. */
    public Estimate estimate(Pose2 mapFromGrid) {
      return new Estimate(
          mapFromGrid.times(pose()),
          alignment.covariance().rotated(mapFromGrid.yaw()),
          alignment.fit(),
          matched ? Estimate.Status.MATCHED : Estimate.Status.FAILED);
    }
  }

  private final TrackingOptions options;
  private final ScanMatcher matcher;
  private final Tally tally;
  private final Refiner refiner = new Refiner();
  private final MotionModel motion = new MotionModel();
  private @Nullable Pose2 pose;
  private Pose2 keyPose = Pose2.IDENTITY;
  private double usualScore = 0.8;
  private int failuresInRow;

  public Tracker(TrackingOptions options, ScanMatcher matcher, Tally tally) {
    this.options = options;
    this.matcher = matcher;
    this.tally = tally;
  }

  /** Moves the robot, and its last key scan with it, as when the method changes grids. */
  public void moveTo(Pose2 gridFromBase) {
    keyPose = pose == null ? gridFromBase : gridFromBase.times(keyPose.relativeTo(pose));
    pose = gridFromBase;
  }

  public Step track(Scan raw, Grid grid) {
    Scan scan = evened(raw);
    Pose2 previous = pose != null ? pose : MotionModel.startPose(scan);
    Prior prior = motion.predict(scan, previous);
    if (scan.hits().size() < MIN_POINTS) {
      return settle(new Step(scan, prior, unmatched(prior, 0), false, false));
    }
    if (grid.scansDrawn() == 0) {
      return settle(new Step(scan, prior, unmatched(prior, 1), true, true));
    }

    Alignment best = refine(grid, scan, prior.pose(), prior);
    boolean doubtful = best.score() < usualScore - DOUBT;
    if (doubtful || isKey(best) || options.searchEveryScan() || !motion.usesOdometry()) {
      best = search(grid, scan, prior, options.window(), 0, best, MARGIN);
    }
    if (doubtful) {
      for (Pose2 start : motion.alternatives(previous)) {
        best = challenge(grid, scan, prior, start, best, MARGIN);
      }
    }
    if (best.score() < usualScore - ALARM) {
      best = search(grid, scan, prior, RESCUE_WINDOW, 1, best, WMARGIN);
    }

    if (best.agreement() < FAIL && best.unknown() < 0.8 && failuresInRow < PATIENCE) {
      failuresInRow++;
      return settle(new Step(scan, prior, unmatched(prior, best.fit()), false, false));
    }
    failuresInRow = 0;
    usualScore += 0.2 * (best.score() - usualScore);
    motion.learn(best.pose().relativeTo(previous), prior.pose().relativeTo(previous));
    return settle(new Step(scan, prior, best, true, isKey(best)));
  }

  private Step settle(Step step) {
    pose = step.pose();
    if (step.key()) {
      keyPose = step.pose();
      tally.countKeyScan();
    }
    return step;
  }

  private boolean isKey(Alignment alignment) {
    double progress = options.keyProgress(keyPose, alignment.pose());
    return progress >= 1
        || (progress >= 0.15 && alignment.unknown() + alignment.conflict() > NOVEL);
  }

  private Alignment search(
      Grid grid,
      Scan scan,
      Prior prior,
      Span window,
      int coarsening,
      Alignment best,
      double margin) {
    long clock = System.nanoTime();
    Optional<SearchScan> points = SearchScan.of(scan.hits(), grid.cellMetres(), coarsening);
    if (points.isEmpty()) {
      return best;
    }
    SearchScan.Search search = points.get().around(grid, prior.pose(), window);
    clock = tally.book(Tally.Stage.CROP, clock);
    Optional<Match> match = matcher.match(search.query());
    tally.book(Tally.Stage.SEARCH, clock);
    tally.countSearches(1);
    return match.isEmpty()
        ? best
        : challenge(grid, scan, prior, search.poseOf(match.get()), best, margin);
  }

  /** Refines from another start, and keeps the result only if it is clearly better. */
  private Alignment challenge(
      Grid grid, Scan scan, Prior prior, Pose2 start, Alignment best, double margin) {
    if (start.distanceTo(best.pose()) < 0.06 && start.angleTo(best.pose()) < 0.015) {
      return best;
    }
    Alignment rival = refine(grid, scan, start, prior);
    double gain =
        rival.score() - best.score() - PC * (prior.cost(rival.pose()) - prior.cost(best.pose()));
    return gain > margin ? rival : best;
  }

  private Alignment refine(Grid grid, Scan scan, Pose2 start, Prior prior) {
    long clock = System.nanoTime();
    Alignment alignment = refiner.refine(grid, scan, start, prior);
    tally.book(Tally.Stage.REFINE, clock);
    return alignment;
  }

  private static Scan evened(Scan scan) {
    return new Scan(
        scan.stampNanos(),
        scan.baseFromSensor(),
        scan.hits().merged(MERGE_METRES).thinned(MAX_POINTS),
        scan.misses().thinned(MAX_POINTS),
        scan.odomFromBase());
  }

  private static Alignment unmatched(Prior prior, double fit) {
    double shift = prior.deviationMetres() * prior.deviationMetres();
    Symmetric3 covariance =
        Symmetric3.diagonal(shift, shift, prior.deviationRadians() * prior.deviationRadians());
    return new Alignment(prior.pose(), Symmetric3.diagonal(0, 0, 0), covariance, fit, 1 - fit, 0);
  }
}
