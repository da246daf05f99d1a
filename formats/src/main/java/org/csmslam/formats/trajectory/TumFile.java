package org.csmslam.formats.trajectory;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.input.Pose3;
import org.csmslam.formats.file.TextLines.BadField;
import org.csmslam.formats.file.TextTable;

/** Trajectories in the format of the TUM benchmark: {@code time x y z qx qy qz qw} on each line. */
public final class TumFile {
  private static final long BILLION = 1_000_000_000;

  private TumFile() {}

  public static void write(List<StampedPose> trajectory, OutputStream out) throws IOException {
    StringBuilder line = new StringBuilder();
    for (StampedPose stamped : trajectory) {
      line.setLength(0);
      long stamp = stamped.stampNanos();
      // A log's stamps are microseconds, and are written as the log has them.
      if (stamp % 1000 == 0) {
        Decimals.appendScaled(line, stamp / 1000, BILLION / 1000);
      } else {
        Decimals.appendScaled(line, stamp, BILLION);
      }
      Pose2 pose = stamped.pose();
      Decimals.append(line.append(' '), pose.x());
      Decimals.append(line.append(' '), pose.y());
      line.append(" 0 0 0 ");
      Decimals.appendScaled(line, Math.round(Math.sin(pose.yaw() / 2) * BILLION), BILLION);
      line.append(' ');
      Decimals.appendScaled(line, Math.round(Math.cos(pose.yaw() / 2) * BILLION), BILLION);
      out.write(line.append('\n').toString().getBytes(US_ASCII));
    }
  }

  /** Reads a trajectory; poses in space are seen from above. */
  public static List<StampedPose> read(Path file) throws IOException {
    return TextTable.read(
        file,
        "time x y z qx qy qz qw",
        line -> {
          long stamp = line.stampNanos();
          Pose3 pose =
              new Pose3(
                  line.number(),
                  line.number(),
                  line.number(),
                  line.number(),
                  line.number(),
                  line.number(),
                  line.number());
          if (!pose.isFinite()) {
            throw new BadField("the pose is not valid");
          }
          return new StampedPose(stamp, pose.flattened());
        });
  }
}
