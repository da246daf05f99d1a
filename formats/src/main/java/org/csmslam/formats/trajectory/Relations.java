package org.csmslam.formats.trajectory;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.formats.file.TextTable;
import org.jspecify.annotations.Nullable;

/**
 * Reference motions between pairs of scans, and a trajectory's error against them (Kuemmerle et
 * al., "On Measuring the Accuracy of SLAM Algorithms", 2009).
 */
public final class Relations {
  /** A mean and the standard deviation around it; both are NaN if nothing matched. */
  public record Measure(double mean, double deviation) {}

  /**
   * The size of {@code inverse(reference) * estimate} over the relations.
   *
   * @param matched the relations for which the trajectory has both stamps
   */
  public record Score(
      int matched,
      int total,
      Measure metres,
      Measure squaredMetres,
      Measure degrees,
      Measure squaredDegrees) {}

  private record Relation(long fromNanos, long toNanos, Pose2 motion) {}

  /** Some files round their stamps more than their logs do. */
  private static final long TOLERANCE_NANOS = 1_000_000;

  private final List<Relation> relations;

  private Relations(List<Relation> relations) {
    this.relations = relations;
  }

  /** Reads lines of {@code t1 t2 x y z roll pitch yaw}. */
  public static Relations read(Path file) throws IOException {
    return new Relations(
        TextTable.read(
            file,
            "t1 t2 x y z roll pitch yaw",
            line -> {
              long from = line.stampNanos();
              long to = line.stampNanos();
              double x = line.finiteNumber();
              double y = line.finiteNumber();
              line.skip(3);
              return new Relation(from, to, new Pose2(x, y, line.finiteNumber()));
            }));
  }

  public Score score(List<StampedPose> trajectory) {
    NavigableMap<Long, Pose2> poses = new TreeMap<>();
    trajectory.forEach(pose -> poses.putIfAbsent(pose.stampNanos(), pose.pose()));
    List<Pose2> errors = new ArrayList<>();
    for (Relation relation : relations) {
      Pose2 from = nearest(poses, relation.fromNanos());
      Pose2 to = nearest(poses, relation.toNanos());
      if (from != null && to != null) {
        errors.add(to.relativeTo(from).relativeTo(relation.motion()));
      }
    }
    double[] metres = errors.stream().mapToDouble(Pose2::length).toArray();
    double[] degrees =
        errors.stream().mapToDouble(error -> Math.toDegrees(Math.abs(error.yaw()))).toArray();
    return new Score(
        errors.size(),
        relations.size(),
        measure(metres, 1),
        measure(metres, 2),
        measure(degrees, 1),
        measure(degrees, 2));
  }

  private static Measure measure(double[] values, int power) {
    SummaryStatistics statistics = new SummaryStatistics();
    for (double value : values) {
      statistics.addValue(Math.pow(value, power));
    }
    return new Measure(statistics.getMean(), Math.sqrt(statistics.getPopulationVariance()));
  }

  private static @Nullable Pose2 nearest(NavigableMap<Long, Pose2> poses, long stamp) {
    Pose2 best = null;
    long bestGap = Long.MAX_VALUE;
    for (Map.Entry<Long, Pose2> entry :
        poses.subMap(stamp - TOLERANCE_NANOS, true, stamp + TOLERANCE_NANOS, true).entrySet()) {
      long gap = Math.abs(entry.getKey() - stamp);
      if (gap < bestGap) {
        best = entry.getValue();
        bestGap = gap;
      }
    }
    return best;
  }
}
