package org.csmslam.cli;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.testing.SharedData;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;
import org.junit.runner.RunWith;
import org.junit.runners.Parameterized;

/** Bags of real robots map with no option but the method. */
@RunWith(Parameterized.class)
public class PublicBagsTest {
  @Rule public final TemporaryFolder folder = new TemporaryFolder();
  @Parameterized.Parameter public String method;

  @Parameterized.Parameters(name = "{0}")
  public static List<String> methods() {
    return RealRobotsTest.methods();
  }

  private Results run(String name, int scans) throws IOException {
    Results results =
        Results.of(
            SharedData.require("bags/" + name + ".bag"),
            folder.getRoot().toPath(),
            "--method",
            method);
    assertEquals(name, scans, results.trajectory().size());
    assertTrue(name, results.scans("matched") > 0.95 * scans);
    assertTrue(name, results.walls().size() > 50);
    return results;
  }

  private static Pose2 pose(Results results, int index) {
    return results.trajectory().get(index).pose();
  }

  @Test
  public void everyVariantGivesTheTrajectoryOfTheOriginal() throws IOException {
    Results original = run("hokuyo", 861);
    for (String name : List.of("lz4", "bz2", "multiecho", "negative-increment", "upside-down")) {
      Results variant = run("variants/" + name, 861);
      double sum =
          IntStream.range(0, 861)
              .mapToDouble(i -> pose(original, i).distanceTo(pose(variant, i)))
              .sum();
      assertEquals(name, 0, sum / 861, 0.02);
    }
  }

  @Test
  public void anEarlierRunsMapTransformIsLeftAlone() throws IOException {
    Results results = run("hokuyo-with-map-tf", 920);
    assertEquals(
        "odom", results.summary().getAsJsonObject("settings").get("odom_frame").getAsString());
    assertTrue(results.scans("without_odometry") < 10);
  }

  @Test
  public void aCarWithoutOdometryStaysOnItsTrack() throws IOException {
    Results results = run("rplidar-no-odometry", 339);
    double reach =
        results.trajectory().stream().mapToDouble(p -> p.pose().length()).max().orElse(0);
    assertEquals(3, reach, 1);
  }

  @Test
  public void aStandingLidarStaysPut() throws IOException {
    assertEquals(0, pose(run("sick-static", 89), 88).length(), 0.01);
  }
}
