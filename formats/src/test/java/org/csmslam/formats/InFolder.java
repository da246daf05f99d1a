package org.csmslam.formats;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Rule;
import org.junit.rules.TemporaryFolder;

/** Gives each test a folder of its own. */
abstract class InFolder {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  Path path(String name) {
    return folder.getRoot().toPath().resolve(name);
  }

  Path file(String name, String text) throws IOException {
    return Files.writeString(path(name), text);
  }

  Path file(String name, byte[] bytes) throws IOException {
    return Files.write(path(name), bytes);
  }
}
