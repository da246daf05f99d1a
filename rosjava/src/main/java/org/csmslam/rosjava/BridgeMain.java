package org.csmslam.rosjava;

import java.util.Map;
import org.csmslam.fpga.node.BridgeNode;

/** csm_fpga_node, for RosRun or a NodeMainExecutor. */
public final class BridgeMain extends ProgramMain {
  public BridgeMain() {
    super(new BridgeNode(), Map.of());
  }
}
