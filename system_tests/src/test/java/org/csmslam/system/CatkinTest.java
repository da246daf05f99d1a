package org.csmslam.system;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.Map;
import org.csmslam.formats.map.MapFiles;
import org.csmslam.ros.match.MatchBatch;
import org.csmslam.ros.testing.Child;
import org.csmslam.ros.testing.RosMaster;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/** The package in a catkin workspace. */
public final class CatkinTest {
  @Rule public final RosMaster ros = new RosMaster();
  @Rule public final Timeout timeout = Timeout.seconds(600);

  /** Runs a command with the installed package, and nothing of the checkout. */
  private Child installed(String... command) throws IOException {
    return ros.run(
        Map.of(),
        ImmutableList.<String>builder()
            .add("bash", "-c", "source install/setup.bash && exec \"$@\"", "bash")
            .add(command)
            .build());
  }

  @Test
  public void theInstalledPackageMapsAndItsServiceTypesAreOurs() throws Exception {
    Files.createSymbolicLink(
        Files.createDirectory(ros.folder().resolve("src")).resolve("csm_slam"), Suite.ROOT);
    Child build = ros.run("catkin_make", "install");
    assertEquals(build.toString(), 0, build.awaitExit(Duration.ofSeconds(400)));
    Files.delete(ros.folder().resolve("src/csm_slam"));
    assertEquals(
        MatchBatch.TYPE.md5(),
        installed("python3", "-c", "import csm_slam.srv as s; print(s.MatchBatch._md5sum)")
            .awaitSuccess()
            .strip());

    Suite suite = new Suite(ros);
    suite.writeRoom("room.log", 100);
    Child launch =
        installed(
            "roslaunch", "csm_slam", "slam.launch", "method:=hector", "bag:=room.log", "rate:=20");
    launch.awaitOutput("100 scans matched");
    assertTrue(launch.output(), launch.output().contains("matching through"));
    assertTrue(
        installed("rosservice", "call", "save_map_as", "room")
            .awaitSuccess()
            .contains("success: True"));
    assertTrue(MapFiles.read(ros.folder().resolve("csm_slam/room.yaml")).width() > 100);
  }
}
