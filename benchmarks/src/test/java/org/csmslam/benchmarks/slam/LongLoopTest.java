package org.csmslam.benchmarks.slam;

import static org.junit.Assert.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.simulation.Reading;
import org.csmslam.core.simulation.Simulation;
import org.csmslam.core.testing.Drive;
import org.csmslam.core.testing.Loops;
import org.csmslam.hector.HectorMethod;
import org.csmslam.pf.ParticleFilterMethod;
import org.junit.Test;

public class LongLoopTest {
  /** Sixty metres of bare corridor on wheels that read 6 % long put tracking three metres out. */
  @Test
  public void theParticlesCloseALoopThatHectorCannot() {
    Simulation loop = Loops.withBareSide(60, 0.06, 1);
    assertTrue(Drive.of(new HectorMethod(), loop).gap().length() > 2);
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
