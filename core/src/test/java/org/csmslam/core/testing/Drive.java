package org.csmslam.core.testing;

import com.google.common.collect.ImmutableList;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.match.CpuMatcher;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.simulation.Reading;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.core.slam.Statistics;

/** What a method made of simulated readings, beside the truth. */
public record Drive(
    List<Reading> readings,
    List<Estimate> estimates,
    List<StampedPose> trajectory,
    OccupancyMap map,
    Statistics statistics) {

  public static SlamContext offline() {
    return new SlamContext(new CpuMatcher(1), 1, 1, false);
  }

  public static Drive of(SlamMethod method, Iterable<Reading> readings) {
    return of(method, readings, Reading::toScan);
  }

  public static Drive of(
      SlamMethod method, Iterable<Reading> readings, Function<Reading, Scan> toScan) {
    return of(method.start(Settings.DEFAULTS, offline()), readings, toScan);
  }

  /** Runs the method to the end, and closes it. */
  public static Drive of(Slam slam, Iterable<Reading> readings, Function<Reading, Scan> toScan) {
    try (slam) {
      List<Reading> all = ImmutableList.copyOf(readings);
      List<Estimate> estimates = new ArrayList<>();
      all.forEach(reading -> estimates.add(slam.update(toScan.apply(reading))));
      slam.finish();
      return new Drive(all, estimates, slam.trajectory(), slam.map().get(), slam.statistics());
    }
  }

  /** The final pose of a scan as seen from its true pose, with both taken from the first scan's. */
  public Pose2 error(int scan) {
    Pose2 truth = readings.get(scan).worldFromBase().relativeTo(readings.get(0).worldFromBase());
    return trajectory.get(scan).pose().relativeTo(trajectory.get(0).pose()).relativeTo(truth);
  }

  public Pose2 lastError() {
    return error(readings.size() - 1);
  }

  /**
   * The error of the last pose against the first one within 20 cm of it: how well a loop closed.
   */
  public Pose2 gap() {
    int last = readings.size() - 1;
    Pose2 end = readings.get(last).worldFromBase();
    int first =
        IntStream.range(0, last)
            .filter(i -> readings.get(i).worldFromBase().distanceTo(end) < 0.2)
            .findFirst()
            .orElseThrow();
    if (first > last / 2) {
      throw new IllegalStateException("the drive does not end on old ground");
    }
    return trajectory
        .get(last)
        .pose()
        .relativeTo(trajectory.get(first).pose())
        .relativeTo(end.relativeTo(readings.get(first).worldFromBase()));
  }

  public double worstMetres() {
    return IntStream.range(0, readings.size())
        .mapToDouble(i -> error(i).length())
        .max()
        .orElseThrow();
  }

  /** Whether a cell within one of the point's is occupied. */
  public boolean hasWallAt(double x, double y) {
    return IntStream.range(0, 9)
        .anyMatch(
            i ->
                valueAt(x + (i % 3 - 1) * map.cellMetres(), y + (i / 3 - 1) * map.cellMetres())
                    == OccupancyMap.OCCUPIED);
  }

  public byte valueAt(double x, double y) {
    return valueAt(map, new Pose2(x, y, 0));
  }

  public static byte valueAt(OccupancyMap map, Pose2 inMapFrame) {
    Pose2 point = inMapFrame.relativeTo(map.mapFromCorner());
    return map.valueAt(
        (int) Math.floor(point.x() / map.cellMetres()),
        (int) Math.floor(point.y() / map.cellMetres()));
  }
}
