package org.csmslam.graph;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.Map;
import org.csmslam.core.testing.SharedData;
import org.junit.Test;

public class PublicGraphsTest {
  @Test
  public void theOptimiserReachesThePublishedChiSquared() throws IOException {
    for (var file :
        Map.of("intel", 546.461, "manhattanOlson3500", 146.077, "city10000", 511.985).entrySet()) {
      double reached =
          OptimiserReport.optimise(SharedData.require("pose-graphs/" + file.getKey() + ".g2o"));
      assertEquals(file.getKey(), file.getValue(), reached, 0.001 * file.getValue());
    }
  }
}
