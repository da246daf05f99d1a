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
import org.csmslam.core.track.Tracker;
import org.csmslam.core.track.TrackingOptions;

/**
 * Hector SLAM as robustified by Sugiura and Matsutani: a correlative search and Gauss-Newton on one
 * grid, in place of Gauss-Newton on a pyramid.
 */
final class RobustHector implements Slam {
  private final Tally tally = new Tally();
  private final List<StampedPose> trajectory = new ArrayList<>();
  private final Tracker tracker;
  private final Grid grid;
  private final boolean live;

  RobustHector(TrackingOptions options, SlamContext context) {
    tracker = new Tracker(options, context.matcher(), tally);
    grid = new Grid(options.cellMetres());
    live = context.live();
  }

  @Override
  public Estimate update(Scan scan) {
    Tracker.Step step = tracker.track(scan, grid);
    if (step.key()) {
      long clock = System.nanoTime();
      grid.draw(Outline.of(step.scan()), step.pose());
      tally.book(Tally.Stage.DRAW, clock);
    }
    if (step.key() || !live) {
      trajectory.add(new StampedPose(scan.stampNanos(), step.pose()));
    }
    return step.estimate(Pose2.IDENTITY);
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
    return tally.statistics(0);
  }
}
