package org.csmslam.ros.builtin;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.csmslam.ros.NodeProgram;

/** The life of a process that is one node. */
final class NodeProcess {
  private static final Duration TIME_TO_CLOSE = Duration.ofSeconds(30);

  private NodeProcess() {}

  /** Returns the exit status. */
  static int run(NodeProgram program, List<String> arguments) {
    if (arguments.contains("--help") || arguments.contains("-h")) {
      System.out.println(
          "Usage: "
              + program.defaultName()
              + " [FROM:=TO]... [_PARAMETER:=VALUE]... [__name:=NAME] [__ns:=NAMESPACE]");
      System.out.println("A ROS 1 node. docs/ros.md lists its topics, services and parameters.");
      return 0;
    }
    CountDownLatch ended = new CountDownLatch(1);
    try (BuiltinNode node =
        BuiltinNode.connect(program.defaultName(), arguments, System.getenv())) {
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    node.shutdown();
                    if (!Uninterruptibles.awaitUninterruptibly(ended, TIME_TO_CLOSE)) {
                      node.log().error("could not finish in time");
                    }
                  }));
      return run(program, node);
    } catch (IllegalArgumentException | IllegalStateException | InterruptedException e) {
      System.err.println(program.defaultName() + ": " + e.getMessage());
      return 1;
    } finally {
      ended.countDown();
    }
  }

  private static int run(NodeProgram program, BuiltinNode node) {
    try (AutoCloseable unused = program.start(node)) {
      node.awaitShutdown();
      return 0;
    } catch (IllegalArgumentException | IllegalStateException e) {
      node.log().error(String.valueOf(e.getMessage()));
      return 1;
    } catch (Exception e) {
      node.log().error("internal error: " + e);
      System.err.print(Throwables.getStackTraceAsString(e));
      return 1;
    }
  }
}
