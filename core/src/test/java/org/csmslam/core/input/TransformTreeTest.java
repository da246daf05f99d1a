package org.csmslam.core.input;

import static java.lang.Math.PI;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.Optional;
import org.csmslam.core.geometry.Pose2;
import org.junit.Test;

/** Lookups across the tree and over time. */
public class TransformTreeTest {
  private static final double TOLERANCE = 1e-9;

  private final TransformTree tree = new TransformTree();

  private boolean add(double stamp, String parent, String child, double x, double yaw) {
    Pose3 pose = Pose3.of(new Pose2(x, 0, yaw));
    return tree.add(new FrameTransform(Bench.nanos(stamp), parent, child, pose, false));
  }

  @Test
  public void siblingsAreLinkedThroughTheirParentInSpace() {
    tree.add(
        new FrameTransform(
            0, "base", "a", Pose3.fromRollPitchYaw(1, 0, 0, PI / 2, 0, PI / 2), true));
    tree.add(new FrameTransform(0, "base", "b", new Pose3(3, 4, 5, 0, 0, 0, 2), true));
    Pose3 aFromB = tree.at("a", "b", 7).orElseThrow();
    assertEquals(4, aFromB.x(), TOLERANCE);
    assertEquals(5, aFromB.y(), TOLERANCE);
    assertEquals(2, aFromB.z(), TOLERANCE);
    assertEquals(PI / 2, aFromB.tilt(), TOLERANCE);
  }

  @Test
  public void interpolationTakesTheShorterTurnAndNeverExtrapolates() {
    add(1, "odom", "base", 0, PI - 0.1);
    add(2, "odom", "base", 4, -PI + 0.3);
    Pose2 pose = tree.at("odom", "base", Bench.nanos(1.75)).orElseThrow().flattened();
    assertEquals(3, pose.x(), TOLERANCE);
    assertEquals(-PI + 0.2, pose.yaw(), TOLERANCE);
    assertEquals(Optional.empty(), tree.at("odom", "base", Bench.nanos(0.99)));
    assertEquals(Optional.empty(), tree.at("odom", "base", Bench.nanos(2.01)));
  }

  @Test
  public void aLoopOfFramesEnds() {
    add(1, "a", "b", 1, 0);
    add(1, "b", "a", 1, 0);
    assertEquals(List.of("a", "b"), tree.ancestry("a"));
    assertEquals(Optional.empty(), tree.latest("a", "c"));
  }

  @Test
  public void historyAndFramesAreBounded() {
    for (int i = 0; i < 20_000; i++) {
      add(0.01 * i, "odom", "base", i, 0);
    }
    assertTrue(tree.at("odom", "base", Bench.nanos(170)).isPresent());
    assertFalse(tree.at("odom", "base", Bench.nanos(1)).isPresent());
    int accepted = 0;
    for (int i = 0; i < 5000; i++) {
      accepted += add(1, "world", "tag" + i, 0, 0) ? 1 : 0;
    }
    assertEquals(4095, accepted);
  }

  @Test
  public void aZeroQuaternionIsRefused() {
    assertFalse(tree.add(new FrameTransform(0, "a", "b", new Pose3(0, 0, 0, 0, 0, 0, 0), true)));
  }
}
