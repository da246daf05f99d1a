package org.csmslam.ros.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** A child process whose output goes to a file. Closing it ends it and its descendants. */
public final class Child implements AutoCloseable {
  private final List<String> command;
  private final Path outputFile;
  private final Process process;

  /** Starts a command in {@code folder}. No ROS variable of the caller's reaches it. */
  public Child(List<String> command, Map<String, String> environment, Path folder)
      throws IOException {
    this.command = command;
    outputFile = Files.createTempFile(folder, "output", ".txt");
    ProcessBuilder builder = new ProcessBuilder(command).directory(folder.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("ROS_"));
    // catkin_make takes its workspace from PWD.
    builder.environment().put("PWD", folder.toString());
    builder.environment().putAll(environment);
    process = builder.redirectErrorStream(true).redirectOutput(outputFile.toFile()).start();
  }

  /** Standard output and error so far. */
  public String output() {
    try {
      return new String(Files.readAllBytes(outputFile), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Waits for a text in the output, and fails at once if the process ends without it. */
  public void awaitOutput(String text) {
    Await.until(
        () -> "'" + text + "' from " + this,
        Await.LIMIT,
        () -> !isAlive() || output().contains(text));
    assertTrue("no '" + text + "' from " + this, output().contains(text));
  }

  /** The exit status. */
  public int awaitExit() {
    return awaitExit(Await.LIMIT);
  }

  public int awaitExit(Duration limit) {
    Await.until(() -> "the end of " + this, limit, () -> !isAlive());
    return process.exitValue();
  }

  /** The output of a process that must succeed. */
  public String awaitSuccess() {
    int status = awaitExit();
    assertEquals(toString(), 0, status);
    return output();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public long pid() {
    return process.pid();
  }

  /** Sends a signal, such as TERM, KILL or STOP. */
  public void signal(String name) throws IOException, InterruptedException {
    Process kill = new ProcessBuilder("sh", "-c", "kill -s " + name + " " + pid()).start();
    assertTrue(kill.waitFor(Await.LIMIT.toSeconds(), TimeUnit.SECONDS));
  }

  @Override
  public void close() {
    if (isAlive()) {
      List<ProcessHandle> descendants = process.descendants().toList();
      process.destroyForcibly();
      descendants.forEach(ProcessHandle::destroyForcibly);
      awaitExit();
    }
  }

  @Override
  public String toString() {
    return command + ", which printed:\n" + output();
  }
}
