package org.csmslam.pf;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.jspecify.annotations.Nullable;

/** A particle's poses at the key scans, newest first. Particles share their ancestors' part. */
final class Lineage {
  private final Pose2 pose;
  private final @Nullable Lineage parent;

  Lineage(Pose2 pose, @Nullable Lineage parent) {
    this.pose = pose;
    this.parent = parent;
  }

  /** The lineage of these poses, oldest first. */
  static @Nullable Lineage of(List<Pose2> poses) {
    Lineage newest = null;
    for (Pose2 pose : poses) {
      newest = new Lineage(pose, newest);
    }
    return newest;
  }

  /** The newest pose; the identity before the first key scan. */
  static Pose2 last(@Nullable Lineage newest) {
    return newest == null ? Pose2.IDENTITY : newest.pose;
  }

  /** The poses, oldest first. */
  static List<Pose2> poses(@Nullable Lineage newest) {
    List<Pose2> poses = new ArrayList<>();
    for (Lineage link = newest; link != null; link = link.parent) {
      poses.add(link.pose);
    }
    Collections.reverse(poses);
    return poses;
  }
}
