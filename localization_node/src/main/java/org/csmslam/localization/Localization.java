package org.csmslam.localization;

import com.google.common.collect.EvictingQueue;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Supplier;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.locate.Finder;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.Statistics;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.TrackingOptions;
import org.jspecify.annotations.Nullable;

/** Finds the robot on a map, follows it, and goes back to searching when it loses it. */
final class Localization implements Slam {
  /** A robot may localise for months, so a live trajectory keeps only its latest key scans. */
  private static final int LIVE_POSES = 2000;

  private final Tally tally = new Tally();
  private final OccupancyMap map;
  private final TrackingOptions options;
  private final SlamContext context;
  private final Grid grid;
  private final Finder finder;
  private final Collection<StampedPose> trajectory;
  private @Nullable Follower follower;

  Localization(OccupancyMap map, TrackingOptions options, SlamContext context) {
    this.map = map;
    this.options = options;
    this.context = context;
    grid = Grid.of(map);
    finder = new Finder(grid, options, context.matcher(), tally);
    trajectory = context.live() ? EvictingQueue.create(LIVE_POSES) : new ArrayList<>();
  }

  @Override
  public Estimate update(Scan scan) {
    if (follower == null) {
      Estimate sought = finder.add(scan).estimate();
      if (!sought.status().hasPose()) {
        return sought;
      }
      follower = new Follower(grid, sought.mapFromBase(), options, context.matcher(), tally);
    }
    Follower.Result result = follower.follow(scan);
    if (result.lost()) {
      follower = null;
      finder.restart(null);
    }
    Estimate inGrid = result.estimate();
    Pose2 corner = map.mapFromCorner();
    Pose2 pose = corner.times(inGrid.mapFromBase());
    if (inGrid.status().hasPose() && (result.key() || !context.live())) {
      trajectory.add(new StampedPose(scan.stampNanos(), pose));
    }
    return new Estimate(
        pose, inGrid.covariance().rotated(corner.yaw()), inGrid.fit(), inGrid.status());
  }

  @Override
  public void setPose(Pose2 mapFromBase) {
    follower = null;
    finder.restart(mapFromBase.relativeTo(map.mapFromCorner()));
  }

  @Override
  public List<StampedPose> trajectory() {
    return List.copyOf(trajectory);
  }

  @Override
  public Supplier<OccupancyMap> map() {
    return () -> map;
  }

  @Override
  public Statistics statistics() {
    return tally.statistics(0);
  }
}
