package org.csmslam.rosjava;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.google.common.collect.ObjectArrays;
import java.lang.management.ManagementFactory;
import java.util.List;
import org.csmslam.fpga.node.BridgeNode;
import org.csmslam.ros.Node;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.ServiceException;
import org.csmslam.ros.match.MatchBatch;
import org.csmslam.ros.msg.MessageType;
import org.csmslam.ros.msg.Text;
import org.csmslam.ros.msg.WireReader;
import org.csmslam.ros.msg.WireWriter;
import org.csmslam.ros.testing.Await;
import org.csmslam.ros.testing.Child;
import org.csmslam.ros.testing.Inbox;
import org.csmslam.ros.testing.RosMaster;
import org.junit.Rule;
import org.junit.Test;

/** Where rosjava by itself would hang, leak or lose a thread. */
public class FaultsTest {
  @Rule public final RosMaster ros = new RosMaster();

  private Node node() throws Exception {
    EmbeddedNode embedded = new EmbeddedNode("node", List.of(), ros);
    ros.closeLater(embedded);
    return embedded.node();
  }

  private Child bridge(String... arguments) throws Exception {
    return ros.java(
        RosjavaProcess.class, ObjectArrays.concat(BridgeNode.class.getName(), arguments));
  }

  @Test
  public void aMalformedMessageIsDropped() throws Exception {
    MessageType<Integer> lengthOnly =
        new MessageType<>("std_msgs/String", "string data", WireReader::int32, WireWriter::int32);
    Inbox<Text> inbox = Inbox.of(node(), "news", Text.TYPE);
    Publisher<Integer> publisher = ros.node("talker").advertise("news", lengthOnly, 10, false);
    Await.until("the subscriber", () -> publisher.subscribers() == 1);
    publisher.publish(Integer.MAX_VALUE);
    publisher.publish(0);
    assertEquals(List.of(new Text("")), inbox.await(1));
  }

  @Test
  public void aStalledSubscriberMissesOldMessagesAndGetsTheNewest() throws Exception {
    Publisher<Text> publisher = node().advertise("news", Text.TYPE, 2, false);
    Child reader =
        ros.python(
            """
            import rospy, std_msgs.msg
            rospy.init_node('reader')
            rospy.Subscriber('news', std_msgs.msg.String, lambda m: print('<%s>' % m.data.strip()))
            rospy.spin()
            """);
    Await.until(
        "the reader",
        () -> {
          publisher.publish(new Text("hello"));
          return reader.output().contains("<hello>");
        });
    reader.signal("STOP");
    for (int i = 0; i < 100; i++) {
      publisher.publish(new Text(i + " ".repeat(1_000_000)));
      Thread.sleep(20);
    }
    reader.signal("CONT");
    reader.awaitOutput("<99>");
    assertTrue(
        reader.output(), reader.output().lines().filter(l -> l.matches("<\\d+>")).count() < 50);
  }

  @Test
  public void attemptsToReachADeadServiceLeaveNoThreads() throws Exception {
    Node node = node();
    Child bridge = bridge();
    Await.until(
        "the service", () -> ros.run("rosservice", "list").awaitSuccess().contains("match"));
    bridge.close();
    int before = ManagementFactory.getThreadMXBean().getThreadCount();
    for (int i = 0; i < 30; i++) {
      assertThrows(
          ServiceException.class,
          () -> node.connect("csm_fpga_node/match", MatchBatch.TYPE, Await.LIMIT));
    }
    Await.until(
        "the threads' end",
        () -> ManagementFactory.getThreadMXBean().getThreadCount() < before + 10);
  }

  @Test
  public void theProcessEndsWithItsNode() throws Exception {
    Child wrong = bridge("__name:=wrong", "_backend:=gpu");
    assertEquals(1, wrong.awaitExit());
    assertTrue(wrong.output(), wrong.output().contains("backend must be one of"));

    Child bridge = bridge();
    bridge.awaitOutput("serving");
    ros.run("rosnode", "kill", "/csm_fpga_node").awaitExit();
    assertEquals(bridge.toString(), 0, bridge.awaitExit());
  }
}
