package org.csmslam.benchmarks.slam;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.scan.Scan;

/**
 * Ways in which odometry is wrong rather than noisy, to be worked into a log that has it
 * throughout.
 */
enum OdometryFault {
  /** For 15 scans in every 200 the wheels count double and veer; for 15 more they count nothing. */
  SLIPPING,
  /** Back to zero every 300 scans. */
  RESETS,
  /** Missing for 30 scans in every 200. */
  GAPS,
  /** The sign of the speed is lost, on a drive with much reversing. */
  UNSIGNED,
  NONE_AT_ALL;

  List<Scan> applyTo(List<Scan> log) {
    List<Scan> scans = new ArrayList<>(log);
    if (this == UNSIGNED) {
      // In every 200 scans the robot backs over the last 30, and drives them again.
      scans.clear();
      for (int i = 0; i < log.size(); i++) {
        scans.add(log.get(i));
        for (int back = 1; i % 200 == 199 && back <= 60; back++) {
          scans.add(log.get(i - Math.min(back, 60 - back)));
        }
      }
    }
    List<Scan> faulty = new ArrayList<>();
    Pose2 odometry = odometryOf(scans.get(0));
    for (int i = 0; i < scans.size(); i++) {
      Pose2 step = odometryOf(scans.get(i)).relativeTo(odometryOf(scans.get(Math.max(0, i - 1))));
      odometry =
          this == RESETS && i % 300 == 299
              ? Pose2.IDENTITY
              : odometry.times(recorded(step, i % 200));
      boolean missing = this == NONE_AT_ALL || (this == GAPS && i % 200 >= 170);
      faulty.add(scans.get(i).withOdometry(missing ? null : odometry));
    }
    return faulty;
  }

  private Pose2 recorded(Pose2 step, int phase) {
    if (this == SLIPPING && phase >= 85 && phase < 100) {
      return new Pose2(2 * step.x(), 2 * step.y(), step.yaw() + 0.5 * step.x());
    }
    if (this == SLIPPING && phase >= 185) {
      return Pose2.IDENTITY;
    }
    return this == UNSIGNED && step.x() < 0 ? new Pose2(-step.x(), -step.y(), step.yaw()) : step;
  }

  private static Pose2 odometryOf(Scan scan) {
    return Objects.requireNonNull(scan.odomFromBase());
  }
}
