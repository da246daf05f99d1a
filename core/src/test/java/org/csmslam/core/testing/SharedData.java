package org.csmslam.core.testing;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.Assert;
import org.junit.AssumptionViolatedException;

/** Finds the public logs, bags and pose graphs, which are not part of the project. */
public final class SharedData {
  private SharedData() {}

  /** A file of the data folder. Without it the test skips with a notice, or fails if CI=true. */
  public static Path require(String relativePath) {
    Path file = Path.of(System.getProperty("csmslam.data", "../../shared/data"), relativePath);
    if (!Files.exists(file)) {
      String notice = "test data " + file.normalize() + " is missing";
      Assert.assertNotEquals(notice, "true", System.getenv("CI"));
      System.err.println("SKIPPED: " + notice);
      throw new AssumptionViolatedException(notice);
    }
    return file.toAbsolutePath().normalize();
  }
}
