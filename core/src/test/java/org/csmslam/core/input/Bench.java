package org.csmslam.core.input;

import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;

/** An assembler with what it has delivered, and short ways to feed it. Times are in seconds. */
final class Bench {
  final List<Scan> scans = new ArrayList<>();
  final List<String> notices = new ArrayList<>();
  final ScanAssembler assembler;
  private double now;

  Bench(Settings settings) {
    assembler = new ScanAssembler(settings, scans::add, notices::add);
  }

  static long nanos(double seconds) {
    return Math.round(seconds * 1e9);
  }

  static Sweep sweep(double stamp, double angleMin, double increment, float... ranges) {
    return new Sweep(
        nanos(stamp), "laser", (float) angleMin, (float) increment, 0, 0.1f, 80, ranges);
  }

  Bench send(SensorEvent event) {
    assembler.accept(event, nanos(now));
    return this;
  }

  Bench mount(Pose3 baseFromLaser) {
    return send(new FrameTransform(0, "base_link", "laser", baseFromLaser, true));
  }

  Bench odometry(double stamp, double x, double yaw) {
    Pose3 pose = Pose3.of(new Pose2(x, 0, yaw));
    return send(new FrameTransform(nanos(stamp), "/odom", "/base_link", pose, false));
  }

  Bench scan(double stamp) {
    return send(sweep(stamp, 0, 0.1, 1, 2));
  }

  Bench pass(double seconds) {
    now += seconds;
    assembler.advance(nanos(now));
    return this;
  }

  /** The x of each scan's odometry, or NaN where it has none. */
  double[] odometryXs() {
    return scans.stream()
        .mapToDouble(scan -> scan.odomFromBase() == null ? Double.NaN : scan.odomFromBase().x())
        .toArray();
  }
}
