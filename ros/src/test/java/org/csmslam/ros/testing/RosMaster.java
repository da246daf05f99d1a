package org.csmslam.ros.testing;

import static org.junit.Assert.assertTrue;
import static org.junit.Assume.assumeTrue;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.csmslam.ros.builtin.BuiltinNode;
import org.junit.rules.ExternalResource;
import org.junit.rules.TemporaryFolder;

/**
 * Debian's ROS master on a free port, as a rule or class rule. Nodes and processes started through
 * it find that master, stay on loopback, and end with it.
 */
public final class RosMaster extends ExternalResource {
  private static final String START_MASTER =
      "import sys, time, rosmaster.master as m; m.Master(int(sys.argv[1])).start(); print('ready', flush=True); time.sleep(1800)";

  private final boolean late;
  private final TemporaryFolder home = new TemporaryFolder();
  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private int port;

  public RosMaster() {
    this(false);
  }

  private RosMaster(boolean late) {
    this.late = late;
  }

  /** A master that has its port but waits for {@link #start}. */
  public static RosMaster late() {
    return new RosMaster(true);
  }

  @Override
  protected void before() throws IOException {
    boolean installed = Files.isExecutable(Path.of("/usr/bin/rosmaster"));
    assertTrue(
        "ROS is missing; scripts/test installs it",
        installed || !"true".equals(System.getenv("CI")));
    assumeTrue("ROS is missing; scripts/test installs it", installed);
    home.create();
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = probe.getLocalPort();
    }
    if (!late) {
      start();
    }
  }

  /** Starts the master and waits until it answers. */
  public Child start() throws IOException {
    Child master = python(START_MASTER, String.valueOf(port));
    master.awaitOutput("ready");
    return master;
  }

  public String uri() {
    return "http://127.0.0.1:" + port + "/";
  }

  /** ROS_HOME, and the working folder of child processes. */
  public Path folder() {
    return home.getRoot().toPath();
  }

  public Map<String, String> environment() {
    return Map.of(
        "ROS_MASTER_URI",
        uri(),
        "ROS_IP",
        "127.0.0.1",
        "ROS_HOME",
        folder().toString(),
        "PYTHONUNBUFFERED",
        "1",
        // Debian's ROS is installed for the system's Python, so that must come first.
        "PATH",
        Path.of(System.getProperty("java.home"), "bin") + ":/usr/bin:" + System.getenv("PATH"));
  }

  /** A built-in node in this process. */
  public BuiltinNode node(String name, String... arguments) throws InterruptedException {
    return closeLater(BuiltinNode.connect(name, List.of(arguments), environment()));
  }

  /** Starts a command, such as {@code rostopic list}. */
  public Child run(String... command) throws IOException {
    return run(Map.of(), List.of(command));
  }

  public Child run(Map<String, String> moreEnvironment, List<String> command) throws IOException {
    Map<String, String> environment = new HashMap<>(environment());
    environment.putAll(moreEnvironment);
    return closeLater(new Child(command, environment, folder()));
  }

  public Child python(String program, String... arguments) throws IOException {
    return run(
        Map.of(),
        Stream.concat(Stream.of("/usr/bin/python3", "-c", program), Stream.of(arguments)).toList());
  }

  /** Starts a main class from the tests' class path, with a heap of 128 MB. */
  public Child java(Class<?> main, String... arguments) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-Xmx128m", "-XX:+UseSerialGC", "-XX:+ExitOnOutOfMemoryError"));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(arguments));
    return run(Map.of(), command);
  }

  /** Has the resource closed before the master ends, the latest first. */
  public synchronized <T extends AutoCloseable> T closeLater(T resource) {
    started.push(resource);
    return resource;
  }

  @Override
  protected synchronized void after() {
    AssertionError failure = null;
    while (!started.isEmpty()) {
      try {
        started.pop().close();
      } catch (Exception e) {
        failure = new AssertionError("could not clean up", e);
      }
    }
    home.delete();
    if (failure != null) {
      throw failure;
    }
  }
}
