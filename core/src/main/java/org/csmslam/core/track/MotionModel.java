package org.csmslam.core.track;

import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.scan.Scan;
import org.jspecify.annotations.Nullable;

/**
 * Predicts the robot's step from one scan to the next, and learns from the matches how far odometry
 * can be trusted. Without odometry it expects the last step again.
 */
public final class MotionModel {
  /** Odometry that leaps further between two scans was reset, or the scans have a gap. */
  private static final double LEAP_METRES = 2;

  /** Farther than this a leap is not even worth a look. */
  private static final double ABSURD_METRES = 100;

  private static final double M0 = 0.004;
  private static final double M1 = 0.1;
  private static final double M2 = 0.05;
  private static final double A0 = 0.01;
  private static final double A1 = 0.2;
  private static final double A2 = 0.1;
  private static final double LEARN = 0.2;

  private @Nullable Pose2 lastOdometry;
  private @Nullable Pose2 odometryStep;
  private Pose2 lastStep = Pose2.IDENTITY;
  private boolean reversed;
  private double shiftErrorSquared;
  private double turnErrorSquared;

  /** Where a map puts its first scan: at its odometry, unless that is missing or absurd. */
  public static Pose2 startPose(Scan scan) {
    Pose2 odometry = scan.odomFromBase();
    return odometry != null && odometry.isFinite() && odometry.length() < 1e7
        ? odometry
        : Pose2.IDENTITY;
  }

  /** Takes in the next scan, and returns where it is expected, given the previous scan's pose. */
  public Prior predict(Scan scan, Pose2 previous) {
    Pose2 odometry = scan.odomFromBase();
    if (odometry != null && !odometry.isFinite()) {
      odometry = null;
    }
    odometryStep =
        odometry == null || lastOdometry == null ? null : odometry.relativeTo(lastOdometry);
    lastOdometry = odometry;
    if (odometryStep == null || !(odometryStep.length() < LEAP_METRES)) {
      return coasting(previous);
    }
    return rolling(previous, reversed ? backwards(odometryStep) : odometryStep);
  }

  /** Whether the last prediction rests on odometry. */
  public boolean usesOdometry() {
    return odometryStep != null && odometryStep.length() < LEAP_METRES;
  }

  /** Other places to look when the scan does not fit at the prediction. */
  public List<Pose2> alternatives(Pose2 previous) {
    List<Pose2> poses = new ArrayList<>(List.of(previous.times(lastStep), previous));
    if (odometryStep != null && odometryStep.length() < ABSURD_METRES) {
      poses.add(previous.times(odometryStep));
      poses.add(previous.times(backwards(odometryStep)));
    }
    return poses;
  }

  /** Takes in the step that the match found, and the one that was predicted. */
  public void learn(Pose2 step, Pose2 predicted) {
    lastStep = step.length() < LEAP_METRES ? step : Pose2.IDENTITY;
    double shift = Math.min(0.3, step.distanceTo(predicted));
    double turn = Math.min(0.3, step.angleTo(predicted));
    shiftErrorSquared += LEARN * (shift * shift - shiftErrorSquared);
    turnErrorSquared += LEARN * (turn * turn - turnErrorSquared);
    if (odometryStep != null && Math.abs(odometryStep.x()) > 0.01) {
      // Some drivers record reversing as driving forward.
      reversed = Math.abs(step.x() + odometryStep.x()) < 0.5 * Math.abs(odometryStep.x());
    } else {
      reversed = false;
    }
  }

  private Prior rolling(Pose2 previous, Pose2 step) {
    double turn = Math.abs(step.yaw());
    double metres = M0 + M1 * step.length() + M2 * turn;
    double radians = A0 + A1 * turn + A2 * step.length();
    return new Prior(
        previous.times(step),
        Math.sqrt(metres * metres + shiftErrorSquared),
        Math.sqrt(radians * radians + turnErrorSquared));
  }

  private Prior coasting(Pose2 previous) {
    return new Prior(
        previous.times(lastStep),
        Math.sqrt(0.03 * 0.03 + shiftErrorSquared) + 0.2 * lastStep.length(),
        Math.sqrt(0.1 * 0.1 + turnErrorSquared));
  }

  private static Pose2 backwards(Pose2 step) {
    return new Pose2(-step.x(), -step.y(), step.yaw());
  }
}
