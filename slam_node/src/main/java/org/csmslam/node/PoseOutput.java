package org.csmslam.node;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.csmslam.core.input.InputSettings;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.ros.Node;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.msg.Header;
import org.csmslam.ros.msg.Odometry;
import org.csmslam.ros.msg.PoseWithCovariance;

/** Publishes each pose on slam_odom, and hands it to the node's own outputs. */
final class PoseOutput {
  private final String mapFrame;
  private final String baseFrame;
  private final Publisher<Odometry> publisher;
  private final Velocity velocity = new Velocity();
  private final List<Session.PoseListener> listeners = new CopyOnWriteArrayList<>();

  PoseOutput(Node node, Settings settings) {
    mapFrame = NodeSettings.frame(settings, NodeSettings.MAP_FRAME);
    baseFrame = NodeSettings.frame(settings, InputSettings.BASE_FRAME);
    publisher = node.advertise("slam_odom", Odometry.TYPE, ScanQueue.MAX_SCANS, false);
  }

  void addListener(Session.PoseListener listener) {
    listeners.add(listener);
  }

  void publish(Scan scan, Estimate estimate, Slam slam) {
    long stamp = scan.stampNanos();
    PoseWithCovariance pose =
        new PoseWithCovariance(
            Messages.pose(estimate.mapFromBase()), Messages.covariance(estimate.covariance()));
    Odometry odometry =
        new Odometry(
            new Header(stamp, mapFrame), baseFrame, pose, velocity.update(stamp, estimate));
    publisher.publish(odometry);
    listeners.forEach(listener -> listener.located(scan, odometry, slam));
  }

  /** The next pose does not follow from the last. */
  void reset() {
    velocity.reset();
  }
}
