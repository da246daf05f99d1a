package org.csmslam.benchmarks.slam;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.google.common.collect.Iterables;
import java.util.List;
import java.util.stream.IntStream;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.simulation.Lidar;
import org.csmslam.core.simulation.Reading;
import org.csmslam.core.simulation.Scenes;
import org.csmslam.core.simulation.Simulation;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.testing.Drive;
import org.csmslam.core.testing.Loops;
import org.csmslam.graph.GraphMethod;
import org.csmslam.hector.HectorMethod;
import org.csmslam.pf.ParticleFilterMethod;
import org.junit.Test;

public class LongLoopTest {
  /**
   * After 300 m without a loop, the crossing in the next row is a plausible place, and looks alike.
   */
  @Test
  public void graphTellsLookAlikeCrossingsApart() {
    Simulation site =
        Scenes.site(12, 13, 1).withLidar(Lidar.DEFAULT.withView(180, Math.PI, 20).withTiming(5, 0));
    Slam slam = new GraphMethod().start(Settings.DEFAULTS, Runs.context(1));
    // The first six rows, which touch nowhere.
    for (Reading reading : Iterables.limit(site, 6500)) {
      slam.update(reading.toScan());
    }
    slam.finish();
    assertEquals(
        List.of(),
        slam.poseGraph().orElseThrow().edges().stream()
            .filter(edge -> edge.to() - edge.from() > 150)
            .toList());
  }

  /** A bare corridor of 130 m on wheels that read 4.8 % long puts tracking six metres out. */
  @Test
  public void theParticlesCloseALoopThatHectorCannot() {
    Simulation loop = Loops.withBareSide(130, 0.048, 1);
    assertTrue(Drive.of(new HectorMethod(), loop).gap().length() > 5);
    List<Double> gaps =
        IntStream.rangeClosed(1, 5)
            .parallel()
            .mapToObj(
                seed -> new ParticleFilterMethod().start(Settings.DEFAULTS, Runs.context(seed)))
            .map(slam -> Drive.of(slam, loop, Reading::toScan).gap().length())
            .toList();
    System.out.println("Gaps left by seeds 1 to 5, in metres: " + gaps);
    assertTrue(gaps.stream().filter(gap -> gap < 0.05).count() >= 4);
  }
}
