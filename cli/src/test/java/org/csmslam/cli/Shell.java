package org.csmslam.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.csmslam.ros.testing.Child;
import org.junit.rules.TemporaryFolder;

/** Runs bash scripts in a folder of their own, as a user would type them. */
final class Shell extends TemporaryFolder {
  static final Path CHECKOUT = Path.of(System.getProperty("csmslam.root"));
  static final Path CSM_SLAM = CHECKOUT.resolve("bin/csm-slam");

  Path path(String name) {
    return getRoot().toPath().resolve(name);
  }

  /** Starts a script, which gets the arguments as $1 and so on. */
  Child start(String script, Object... arguments) throws IOException {
    List<String> command =
        Stream.concat(Stream.of("bash", "-ec", script, "bash"), Stream.of(arguments))
            .map(Object::toString)
            .toList();
    return new Child(command, Map.of("XDG_CACHE_HOME", path("cache").toString()), path(""));
  }

  /** What a script prints, which must succeed. */
  String run(String script, Object... arguments) throws IOException {
    try (Child child = start(script, arguments)) {
      return child.awaitSuccess();
    }
  }

  /** A script's exit status, and all that it prints as {@code err}. */
  Outcome attempt(String script, Object... arguments) throws IOException {
    try (Child child = start(script, arguments)) {
      return new Outcome(child.awaitExit(), "", child.output());
    }
  }
}
