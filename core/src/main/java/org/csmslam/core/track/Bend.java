package org.csmslam.core.track;

import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;

/**
 * Bends the tail of a chain of poses, as little as least squares allows, so that it ends elsewhere.
 */
final class Bend {
  /** A step errs in heading by as much as this lever turns into its error in position. */
  private static final double LEVER_METRES = 6;

  private static final Symmetric3 STEP =
      Symmetric3.diagonal(1, 1, 1 / (LEVER_METRES * LEVER_METRES));
  private static final int ITERATIONS = 3;

  private Bend() {}

  /** The chain with its last pose at {@code end}, and those up to {@code fixed} where they were. */
  static List<Pose2> towards(List<Pose2> chain, int fixed, Pose2 end) {
    List<Pose2> poses = chain;
    for (int i = 0; i < ITERATIONS; i++) {
      poses = step(poses, fixed, end);
    }
    return poses;
  }

  private static List<Pose2> step(List<Pose2> chain, int fixed, Pose2 end) {
    Pose2 last = chain.get(chain.size() - 1);
    Symmetric3 give = Symmetric3.diagonal(0, 0, 0);
    for (Pose2 hinge : chain.subList(fixed + 1, chain.size())) {
      give = give.plus(STEP.carried(last.x() - hinge.x(), last.y() - hinge.y()));
    }
    Pose2 force =
        give.inverse()
            .times(end.x() - last.x(), end.y() - last.y(), Pose2.wrap(end.yaw() - last.yaw()));
    List<Pose2> bent = new ArrayList<>(chain.subList(0, fixed + 1));
    for (int i = fixed + 1; i < chain.size(); i++) {
      Pose2 hinge = chain.get(i);
      double torque =
          force.yaw() + force.y() * (last.x() - hinge.x()) - force.x() * (last.y() - hinge.y());
      Pose2 followed = bent.get(i - 1).times(hinge.relativeTo(chain.get(i - 1)));
      bent.add(
          new Pose2(
              followed.x() + force.x(),
              followed.y() + force.y(),
              followed.yaw() + STEP.aa() * torque));
    }
    return bent;
  }
}
