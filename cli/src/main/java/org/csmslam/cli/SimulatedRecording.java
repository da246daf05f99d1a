package org.csmslam.cli;

import static org.csmslam.formats.carmen.CarmenLog.BASE_FRAME;
import static org.csmslam.formats.carmen.CarmenLog.ODOM_FRAME;

import java.util.Iterator;
import java.util.function.ObjLongConsumer;
import org.csmslam.core.input.FrameTransform;
import org.csmslam.core.input.Pose3;
import org.csmslam.core.input.SensorEvent;
import org.csmslam.core.input.Sweep;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.simulation.Lidar;
import org.csmslam.core.simulation.Reading;
import org.csmslam.core.simulation.Simulation;
import org.csmslam.formats.Recording;

/** A simulated drive as the events of a robot with the default frames. */
final class SimulatedRecording implements Recording {
  private static final String LIDAR_FRAME = "laser";

  private final Iterator<Reading> readings;
  private final int total;
  private int count;

  SimulatedRecording(Simulation drive) {
    readings = drive.iterator();
    total = drive.scanCount();
  }

  @Override
  public boolean read(ObjLongConsumer<SensorEvent> sink) {
    if (!readings.hasNext()) {
      return false;
    }
    Reading reading = readings.next();
    Lidar lidar = reading.lidar();
    long stamp = reading.stampNanos();
    if (count++ == 0) {
      Pose3 mount = Pose3.of(lidar.baseFromSensor());
      sink.accept(new FrameTransform(stamp, BASE_FRAME, LIDAR_FRAME, mount, true), stamp);
    }
    Pose3 odometry = Pose3.of(reading.odomFromBase());
    sink.accept(new FrameTransform(stamp, ODOM_FRAME, BASE_FRAME, odometry, false), stamp);
    float[] ranges = new float[reading.ranges().length()];
    for (int i = 0; i < ranges.length; i++) {
      ranges[i] = (float) reading.ranges().get(i);
    }
    sink.accept(
        new Sweep(
            stamp,
            LIDAR_FRAME,
            (float) lidar.angleMin(),
            (float) lidar.angleIncrement(),
            (float) (lidar.sweepSeconds() / lidar.beams()),
            0,
            (float) lidar.maxRangeMetres(),
            ranges),
        stamp);
    return true;
  }

  @Override
  public Settings complete(Settings settings) {
    return settings;
  }

  @Override
  public double progress() {
    return (double) count / total;
  }

  @Override
  public void close() {}
}
