package org.csmslam.node;

import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.slam.Estimate;
import org.csmslam.ros.msg.Twist;
import org.csmslam.ros.msg.TwistWithCovariance;
import org.csmslam.ros.msg.Vector3;
import org.jspecify.annotations.Nullable;

/**
 * The robot's velocity in its own frame, from its matched poses. It is the median of the last three
 * steps, since a loop closure or a change of the best particle moves the pose and not the robot.
 */
final class Velocity {
  /** Stamps jitter, and noise in the poses grows into the quotient, so a step is this long. */
  private static final double MIN_STEP_SECONDS = 0.08;

  private static final double MAX_STEP_SECONDS = 3;
  private static final Symmetric3 UNKNOWN = Symmetric3.diagonal(1e3, 1e3, 1e3);

  private final double[][] lastSteps = new double[3][3];
  private int steps;
  private @Nullable Estimate start;
  private long startNanos;
  private Symmetric3 covariance = UNKNOWN;

  TwistWithCovariance update(long stampNanos, Estimate estimate) {
    double seconds = (stampNanos - startNanos) * 1e-9;
    if (start == null || Math.abs(seconds) > MAX_STEP_SECONDS) {
      reset();
    } else if (seconds < MIN_STEP_SECONDS) {
      return twist();
    } else {
      Pose2 halfway = start.mapFromBase().interpolate(estimate.mapFromBase(), 0.5);
      Pose2 step = estimate.mapFromBase().relativeTo(halfway);
      lastSteps[0][steps % 3] = 2 * step.x() / seconds;
      lastSteps[1][steps % 3] = 2 * step.y() / seconds;
      lastSteps[2][steps % 3] = 2 * step.yaw() / seconds;
      steps = steps == 5 ? 3 : steps + 1;
      covariance =
          start
              .covariance()
              .plus(estimate.covariance())
              .rotated(-halfway.yaw())
              .scaled(1 / (seconds * seconds));
    }
    start = estimate;
    startNanos = stampNanos;
    return twist();
  }

  void reset() {
    start = null;
    steps = 0;
    covariance = UNKNOWN;
  }

  private TwistWithCovariance twist() {
    Twist twist = new Twist(new Vector3(median(0), median(1), 0), new Vector3(0, 0, median(2)));
    return new TwistWithCovariance(twist, Messages.covariance(covariance));
  }

  private double median(int axis) {
    double[] v = lastSteps[axis];
    if (steps < 3) {
      return steps == 0 ? 0 : v[steps - 1];
    }
    return Math.max(Math.min(v[0], v[1]), Math.min(Math.max(v[0], v[1]), v[2]));
  }
}
