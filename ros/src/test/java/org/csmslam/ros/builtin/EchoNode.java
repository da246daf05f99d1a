package org.csmslam.ros.builtin;

import static com.google.common.base.Preconditions.checkArgument;

import org.csmslam.ros.Node;
import org.csmslam.ros.NodeProgram;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.msg.Outcome;
import org.csmslam.ros.msg.Services;
import org.csmslam.ros.msg.Text;

/**
 * A node for tests with real processes: it repeats {@code in} on {@code out}, and has a service.
 */
public final class EchoNode implements NodeProgram {
  public static void main(String[] arguments) {
    BuiltinNode.main(new EchoNode(), arguments);
  }

  @Override
  public String defaultName() {
    return "echo";
  }

  @Override
  public AutoCloseable start(Node node) {
    checkArgument(node.parameters().get("~fail").isEmpty(), "told to fail");
    Publisher<Text> out = node.advertise("out", Text.TYPE, 1000, true);
    node.subscribe("in", Text.TYPE, 1000, out::publish);
    node.serve("ping", Services.TRIGGER, request -> new Outcome(true, "pong"));
    node.log().info("started");
    return () -> out.publish(new Text("goodbye"));
  }
}
