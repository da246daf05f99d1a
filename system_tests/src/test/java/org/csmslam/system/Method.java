package org.csmslam.system;

import java.util.function.Supplier;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.graph.GraphMethod;
import org.csmslam.graph.node.GraphNode;
import org.csmslam.hector.HectorMethod;
import org.csmslam.hector.node.HectorNode;
import org.csmslam.node.SlamNode;
import org.csmslam.pf.ParticleFilterMethod;
import org.csmslam.pf.node.ParticleFilterNode;

/** The three SLAM nodes. */
public enum Method {
  HECTOR("hector", HectorNode::new, new HectorMethod()),
  PF("pf", ParticleFilterNode::new, new ParticleFilterMethod()),
  GRAPH("graph", GraphNode::new, new GraphMethod());

  final String word;
  final Supplier<SlamNode> program;
  final SlamMethod method;

  Method(String word, Supplier<SlamNode> program, SlamMethod method) {
    this.word = word;
    this.program = program;
    this.method = method;
  }

  String executable() {
    return program.get().defaultName();
  }
}
