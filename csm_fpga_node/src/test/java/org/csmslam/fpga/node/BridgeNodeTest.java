package org.csmslam.fpga.node;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.csmslam.ros.Node;
import org.csmslam.ros.match.MatchBatch;
import org.csmslam.ros.msg.DiagnosticArray;
import org.csmslam.ros.msg.KeyValue;
import org.csmslam.ros.testing.Inbox;
import org.csmslam.ros.testing.RosMaster;
import org.junit.ClassRule;
import org.junit.Test;

/** The node as users' own programs see it. */
public class BridgeNodeTest {
  @ClassRule public static final RosMaster ROS = new RosMaster();

  /** Makes the Python classes from msg/ and srv/ as catkin does, and prints the service's sum. */
  private static final String GENERATE =
      """
      import glob, sys, genpy.generator as g, genpy.generate_initpy as init
      root, search = sys.argv[1], {'csm_slam': [sys.argv[1] + '/msg']}
      for maker, kind in ((g.MsgGenerator(), 'msg'), (g.SrvGenerator(), 'srv')):
          files = glob.glob(glob.escape(root) + '/%s/Match*' % kind)
          assert maker.generate_messages('csm_slam', files, 'csm_slam/' + kind, search) == 0
          init.write_modules('csm_slam/' + kind)
      import importlib; importlib.invalidate_caches()
      from csm_slam.srv import MatchBatch
      print(MatchBatch._md5sum)
      """;

  @Test
  public void theManualsPythonExampleGetsItsAnswer() throws Exception {
    Path root = Path.of(System.getProperty("csmslam.root"));
    assertEquals(
        MatchBatch.TYPE.md5(), ROS.python(GENERATE, root.toString()).awaitSuccess().strip());

    String manual = Files.readString(root.resolve("docs/matcher.md"));
    int start = manual.indexOf("```python") + "```python".length();
    String example = manual.substring(start, manual.indexOf("```", start));
    ROS.closeLater(new BridgeNode().start(ROS.node("csm_fpga_node")));
    assertEquals(List.of("True 126 3 -2 0"), ROS.python(example).awaitSuccess().lines().toList());

    Inbox.of(ROS.node("monitor"), "/diagnostics", DiagnosticArray.TYPE)
        .await(m -> m.status().get(0).values().contains(new KeyValue("tracking queries", "1")));
  }

  @Test
  public void aWrongParameterStopsTheNodeWithItsName() throws Exception {
    assertRefused("backend must be one of cpu, sim, fpga", ROS.node("a", "_backend:=gpu"));
    assertRefused("did you mean 'backend'", ROS.node("b", "_backned:=cpu"));
  }

  private static void assertRefused(String reason, Node node) {
    String message =
        assertThrows(IllegalArgumentException.class, () -> new BridgeNode().start(node))
            .getMessage();
    assertTrue(message, message.contains(reason));
  }
}
