package org.csmslam.ros.builtin;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.Uninterruptibles;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicReference;
import org.csmslam.ros.NodeProgram;
import org.jspecify.annotations.Nullable;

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
    AtomicReference<@Nullable Thread> starting = new AtomicReference<>(Thread.currentThread());
    CountDownLatch ended = new CountDownLatch(1);
    try (BuiltinNode node =
        BuiltinNode.connect(program.defaultName(), arguments, System.getenv())) {
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  () -> {
                    node.shutdown();
                    Optional.ofNullable(starting.getAndSet(null)).ifPresent(Thread::interrupt);
                    if (!Uninterruptibles.awaitUninterruptibly(ended, TIME_TO_CLOSE)) {
                      node.log().error("could not finish in time");
                    }
                  }));
      return run(program, node, () -> starting.set(null));
    } catch (IllegalArgumentException | IllegalStateException | InterruptedException e) {
      System.err.println(program.defaultName() + ": " + e.getMessage());
      return 1;
    } finally {
      ended.countDown();
    }
  }

  private static int run(NodeProgram program, BuiltinNode node, Runnable started) {
    try (AutoCloseable unused = program.start(node)) {
      started.run();
      node.awaitShutdown();
      return 0;
    } catch (IllegalArgumentException | IllegalStateException e) {
      if (Thread.interrupted()) {
        return 0;
      }
      node.log().error(String.valueOf(e.getMessage()));
      return 1;
    } catch (InterruptedException e) {
      return 0;
    } catch (Exception e) {
      node.log().error("internal error: " + e);
      System.err.print(Throwables.getStackTraceAsString(e));
      return 1;
    }
  }
}
