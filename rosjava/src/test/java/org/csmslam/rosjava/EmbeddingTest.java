package org.csmslam.rosjava;

import static org.junit.Assert.assertEquals;

import java.net.URI;
import java.util.Arrays;
import org.csmslam.ros.Node;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.msg.Header;
import org.csmslam.ros.msg.LaserScan;
import org.csmslam.ros.testing.Await;
import org.csmslam.ros.testing.Child;
import org.csmslam.ros.testing.Inbox;
import org.csmslam.ros.testing.RosMaster;
import org.junit.Rule;
import org.junit.Test;
import org.ros.RosRun;
import org.ros.namespace.GraphName;
import org.ros.node.AbstractNodeMain;
import org.ros.node.ConnectedNode;
import org.ros.node.DefaultNodeMainExecutor;
import org.ros.node.NodeConfiguration;
import org.ros.node.NodeMainExecutor;

/** The two ways in which rosjava's users start a node, as docs/rosjava.md shows them. */
public class EmbeddingTest {
  @Rule public final RosMaster ros = new RosMaster();

  @Test
  public void anApplicationReadsPosesAsGeneratedMessages() throws Exception {
    RosjavaProcess.quietenLibraries();
    Node robot = ros.node("robot");
    robot.parameters().set("/hector_robust_node/use_odometry", false);
    Inbox<nav_msgs.Odometry> poses = new Inbox<>("slam_odom");

    NodeMainExecutor executor = DefaultNodeMainExecutor.newDefault();
    ros.closeLater(executor::shutdown);
    NodeConfiguration configuration = NodeConfiguration.newPrivate(URI.create(ros.uri()));
    executor.execute(new BridgeMain(), configuration);
    executor.execute(new HectorMain(), configuration);
    executor.execute(
        new AbstractNodeMain() {
          @Override
          public GraphName getDefaultNodeName() {
            return GraphName.of("application");
          }

          @Override
          public void onStart(ConnectedNode node) {
            node.<nav_msgs.Odometry>newSubscriber("slam_odom", nav_msgs.Odometry._TYPE)
                .addMessageListener(poses::accept);
          }
        },
        configuration);

    Publisher<LaserScan> scans = robot.advertise("scan", LaserScan.TYPE, 10, false);
    float[] ranges = new float[180];
    Arrays.fill(ranges, 2);
    Await.until(
        "a pose",
        () -> {
          Header header = new Header(robot.nowNanos(), "base_link");
          scans.publish(
              new LaserScan(header, 0, 1.79f, 0.01f, 0, 0, 0.1f, 9, ranges, new float[0]));
          return poses.size() > 0;
        });
    assertEquals("map", poses.all().get(0).getHeader().getFrameId());
    assertEquals(0, poses.all().get(0).getPose().getPose().getPosition().getX(), 0.05);
  }

  @Test
  public void rosRunStartsANodeThatLeavesTheMasterWhenItEnds() throws Exception {
    Child bridge = ros.java(RosRun.class, BridgeMain.class.getName(), "__name:=shared");
    bridge.awaitOutput("serving /shared/match");
    Await.until(
        "the service",
        () -> ros.run("rosservice", "list").awaitSuccess().contains("/shared/match"));
    bridge.signal("TERM");
    bridge.awaitExit();
    assertEquals("", ros.run("rosservice", "list").awaitSuccess().strip());
  }
}
