package org.csmslam.rosjava;

import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.csmslam.ros.NodeProgram;
import org.csmslam.ros.builtin.NodeOptions;
import org.ros.address.BindAddress;
import org.ros.exception.RosRuntimeException;
import org.ros.internal.transport.ConnectionTrackingHandler;
import org.ros.namespace.GraphName;
import org.ros.namespace.NameResolver;
import org.ros.node.DefaultNodeMainExecutor;
import org.ros.node.NodeConfiguration;

/**
 * What the executables start for the rosjava transport. Unlike RosRun, it takes {@code
 * _name:=value} arguments, and the process ends with its node and has an exit status.
 */
public final class RosjavaProcess {
  // Held here, since the logging system would forget their levels.
  private static final Logger LIBRARIES = Logger.getLogger("org");
  private static final Logger CONNECTIONS =
      Logger.getLogger(ConnectionTrackingHandler.class.getName());

  private RosjavaProcess() {}

  /** Runs the {@link NodeProgram} that the first argument names, with the others. */
  public static void main(String[] arguments)
      throws ReflectiveOperationException, InterruptedException {
    System.setProperty("java.util.logging.SimpleFormatter.format", "[%4$s] [%3$s] %5$s%6$s%n");
    quietenLibraries();
    NodeProgram program =
        Class.forName(arguments[0]).asSubclass(NodeProgram.class).getConstructor().newInstance();
    ProgramMain main;
    try {
      List<String> rest = List.of(arguments).subList(1, arguments.length);
      NodeOptions options = NodeOptions.parse(program.defaultName(), rest, System.getenv());
      main = start(program, options);
    } catch (IllegalArgumentException | IllegalStateException | RosRuntimeException e) {
      System.err.println(program.defaultName() + ": " + e.getMessage());
      System.exit(1);
      return;
    }
    // rosjava's own hook gives a node five seconds, which may be too few to save a map.
    Runtime.getRuntime().addShutdownHook(new Thread(main::stopProgram));
    System.exit(main.awaitEnd() ? 0 : 1);
  }

  /** rosjava reports every registration, and every attempt to reach a bridge that has died. */
  static void quietenLibraries() {
    LIBRARIES.setLevel(Level.WARNING);
    CONNECTIONS.setLevel(Level.OFF);
  }

  static ProgramMain start(NodeProgram program, NodeOptions options) {
    ProgramMain main = new ProgramMain(program, options.parameters());
    DefaultNodeMainExecutor.newDefault().execute(main, configuration(options));
    return main;
  }

  private static NodeConfiguration configuration(NodeOptions options) {
    NodeConfiguration configuration =
        NodeConfiguration.newPublic(options.host(), URI.create(options.masterUri()));
    if (options.loopback() != null) {
      configuration.setTcpRosBindAddress(BindAddress.newPrivate());
      configuration.setXmlRpcBindAddress(BindAddress.newPrivate());
    }
    Map<GraphName, GraphName> remappings = new HashMap<>();
    options
        .remappings()
        .forEach((from, to) -> remappings.put(GraphName.of(from), GraphName.of(to)));
    GraphName name = GraphName.of(options.name());
    return configuration
        .setNodeName(name.getBasename())
        .setParentResolver(new NameResolver(name.getParent(), remappings));
  }
}
