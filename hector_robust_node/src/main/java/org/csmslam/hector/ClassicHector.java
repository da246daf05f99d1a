package org.csmslam.hector;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.scan.Outline;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.Statistics;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.MotionModel;
import org.csmslam.core.track.TrackingOptions;
import org.jspecify.annotations.Nullable;

/** Hector SLAM with its pyramid of three grids: Algorithm 4 of Sugiura and Matsutani. */
final class ClassicHector implements Slam {
  private static final int LEVELS = 3;
  private static final int COARSE_STEPS = 3;
  private static final int FINE_STEPS = 5;

  /** A match has failed if more of the scan than this lies in free space. */
  private static final double MOST_IN_FREE_SPACE = 0.7;

  private final Tally tally = new Tally();
  private final MotionModel motion = new MotionModel();
  private final List<StampedPose> trajectory = new ArrayList<>();
  private final TrackingOptions options;
  private final List<Grid> pyramid;
  private final boolean live;
  private @Nullable Pose2 pose;
  private @Nullable Pose2 keyPose;

  ClassicHector(TrackingOptions options, boolean live) {
    this.options = options;
    this.live = live;
    pyramid =
        IntStream.range(0, LEVELS)
            .mapToObj(i -> new Grid(options.cellMetres() * (1 << i)))
            .toList();
  }

  @Override
  public Estimate update(Scan scan) {
    long clock = System.nanoTime();
    Pose2 predicted =
        motion.predict(scan, pose != null ? pose : MotionModel.startPose(scan)).pose();
    Pose2 guess = predicted;
    for (int level = LEVELS - 1; level > 0; level--) {
      guess = OccupancyDescent.descend(pyramid.get(level), scan.hits(), guess, COARSE_STEPS).pose();
    }
    OccupancyDescent.Result match =
        OccupancyDescent.descend(pyramid.get(0), scan.hits(), guess, FINE_STEPS);
    clock = tally.book(Tally.Stage.REFINE, clock);

    boolean matched = scan.hits().size() > 0 && match.inFreeSpace() <= MOST_IN_FREE_SPACE;
    Pose2 placed = matched ? match.pose() : predicted;
    boolean key = matched && (keyPose == null || options.keyProgress(keyPose, placed) >= 1);
    if (key) {
      Outline outline = Outline.of(scan);
      pyramid.forEach(grid -> grid.draw(outline, placed));
      keyPose = placed;
      tally.countKeyScan();
      tally.book(Tally.Stage.DRAW, clock);
    }
    if (key || !live) {
      trajectory.add(new StampedPose(scan.stampNanos(), placed));
    }
    pose = placed;
    return new Estimate(
        placed,
        match.covariance(),
        match.onWalls(),
        matched ? Estimate.Status.MATCHED : Estimate.Status.FAILED);
  }

  @Override
  public void setPose(Pose2 mapFromBase) {
    pose = mapFromBase;
  }

  @Override
  public List<StampedPose> trajectory() {
    return List.copyOf(trajectory);
  }

  @Override
  public Supplier<OccupancyMap> map() {
    return pyramid.get(0).copy()::toMap;
  }

  @Override
  public Statistics statistics() {
    return tally.statistics(0);
  }
}
