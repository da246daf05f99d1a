package org.csmslam.hector;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.scan.Outline;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.Statistics;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.Mender;
import org.csmslam.core.track.Tracker;
import org.csmslam.core.track.TrackingOptions;

/**
 * Hector SLAM as robustified by Sugiura and Matsutani: a correlative search and Gauss-Newton on one
 * grid, in place of Gauss-Newton on a pyramid.
 */
final class RobustHector implements Slam {
  private final Tally tally = new Tally();
  private final Tracker tracker;
  private final Mender mender;
  private final List<StampedPose> trajectory = new ArrayList<>();
  private final boolean live;
  private final boolean mendSeams;
  private final double redrawNanos;
  private Grid grid;
  private List<Pose2> keyPoses = new ArrayList<>();
  private long drawnNanos;

  RobustHector(TrackingOptions options, double redrawSeconds, SlamContext context) {
    tracker = new Tracker(options, context.matcher(), tally);
    mender = new Mender(options.cellMetres(), Mender.Reach.LOCAL, context.matcher(), tally);
    live = context.live();
    mendSeams = options.mendSeams() && options.matchScans();
    redrawNanos = redrawSeconds > 0 ? 1e9 * redrawSeconds : Double.POSITIVE_INFINITY;
    grid = new Grid(options.cellMetres());
  }

  @Override
  public Estimate update(Scan scan) {
    Tracker.Step step = tracker.track(scan, grid);
    if (step.key()) {
      keyPoses.add(step.pose());
      Outline outline = draw(step);
      if (mendSeams) {
        mender.add(outline, keyPoses, grid).ifPresent(this::adopt);
      }
    } else if (step.matched() && Math.abs(scan.stampNanos() - drawnNanos) >= redrawNanos) {
      draw(step);
    }
    Pose2 pose = step.key() ? keyPoses.get(keyPoses.size() - 1) : step.pose();
    if (step.key() || !live) {
      trajectory.add(new StampedPose(scan.stampNanos(), pose));
    }
    return step.estimateAt(pose);
  }

  private Outline draw(Tracker.Step step) {
    long clock = System.nanoTime();
    Outline outline = Outline.of(step.scan());
    grid.draw(outline, step.pose());
    drawnNanos = step.scan().stampNanos();
    tally.book(Tally.Stage.DRAW, clock);
    return outline;
  }

  private void adopt(Mender.Mended mended) {
    grid = mended.grid();
    keyPoses = new ArrayList<>(mended.poses());
    tracker.moveTo(keyPoses.get(keyPoses.size() - 1));
  }

  @Override
  public void setPose(Pose2 mapFromBase) {
    tracker.moveTo(mapFromBase);
  }

  @Override
  public List<StampedPose> trajectory() {
    return List.copyOf(trajectory);
  }

  @Override
  public Supplier<OccupancyMap> map() {
    return grid.copy()::toMap;
  }

  @Override
  public Statistics statistics() {
    return tally.statistics(mender.mends());
  }
}
