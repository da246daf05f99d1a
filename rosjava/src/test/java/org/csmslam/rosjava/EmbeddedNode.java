package org.csmslam.rosjava;

import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.csmslam.ros.Node;
import org.csmslam.ros.NodeProgram;
import org.csmslam.ros.builtin.NodeOptions;
import org.csmslam.ros.testing.Await;
import org.csmslam.ros.testing.RosMaster;

/** A rosjava node in the test's process, with no program of its own. */
final class EmbeddedNode implements NodeProgram, AutoCloseable {
  private final String name;
  private final CompletableFuture<Node> started = new CompletableFuture<>();
  private final ProgramMain main;

  EmbeddedNode(String name, List<String> arguments, RosMaster ros) {
    this.name = name;
    RosjavaProcess.quietenLibraries();
    main = RosjavaProcess.start(this, NodeOptions.parse(name, arguments, ros.environment()));
  }

  Node node() throws Exception {
    return started.get(Await.LIMIT.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public String defaultName() {
    return name;
  }

  @Override
  public AutoCloseable start(Node node) {
    started.complete(node);
    return () -> {};
  }

  @Override
  public void close() throws Exception {
    node().shutdown();
    assertTrue(main.awaitEnd());
  }
}
