package org.csmslam.node;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.slam.Estimate;
import org.csmslam.ros.msg.TwistWithCovariance;
import org.junit.Test;

/** The twist of slam_odom. */
public final class VelocityTest {
  private final Velocity velocity = new Velocity();

  private TwistWithCovariance at(double seconds, Pose2 pose) {
    return velocity.update(
        Math.round(seconds * 1e9),
        new Estimate(pose, Symmetric3.diagonal(1e-4, 4e-4, 1e-4), 1, Estimate.Status.MATCHED));
  }

  @Test
  public void isInTheRobotsFrameAndIgnoresALoopClosure() {
    at(0, new Pose2(0, 0, Math.PI / 2));
    for (int i = 1; i < 20; i++) {
      TwistWithCovariance twist = at(0.1 * i, new Pose2(i < 10 ? 0 : 2, 0.05 * i, Math.PI / 2));
      assertEquals(0.5, twist.twist().linear().x(), 1e-6);
      assertEquals(0, twist.twist().linear().y(), 1e-6);
      assertEquals(2 * 4e-4 / 0.01, twist.covariance()[0], 1e-6);
    }
  }

  @Test
  public void turnsThroughPiAndPassesOverAStampThatStepsBack() {
    at(1, new Pose2(0, 0, 3.1));
    assertEquals(1, at(1.1, new Pose2(0, 0, 3.2)).twist().angular().z(), 1e-6);
    assertEquals(1, at(0.9, new Pose2(0, 0, 3.3)).twist().angular().z(), 1e-6);
  }

  @Test
  public void isUnknownAfterAJumpInTime() {
    at(100, Pose2.IDENTITY);
    at(100.1, new Pose2(1, 0, 0));
    TwistWithCovariance twist = at(5, new Pose2(2, 0, 0));
    assertEquals(0, twist.twist().linear().x(), 0);
    assertTrue(twist.covariance()[0] >= 1000);
  }
}
