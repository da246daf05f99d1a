package org.csmslam.benchmarks.slam;

import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.match.CpuMatcher;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.simulation.Lidar;
import org.csmslam.core.simulation.Reading;
import org.csmslam.core.simulation.Scenes;
import org.csmslam.core.simulation.Simulation;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.graph.GraphMethod;
import org.csmslam.hector.HectorMethod;
import org.csmslam.pf.ParticleFilterMethod;

/**
 * Time per scan and live heap on two simulated sites: one as large and as long a drive as the Intel
 * log, and one ten times that. The methods run as in a node, and another thread draws the map.
 */
public final class ScaleReport {
  private static final Lidar LIDAR = Lidar.DEFAULT.withView(180, Math.PI, 20).withTiming(5, 0);
  private static final double BLOCK_METRES = 13;
  private static final int SCANS_PER_MAP = 2000;

  private ScaleReport() {}

  public static void main(String[] args) {
    System.out.println(
        "| method | site | scans | mapped m2 | mean ms | median | 99 % | worst | heap MB | last pose off, m |");
    for (SlamMethod method :
        List.of(new HectorMethod(), new GraphMethod(), new ParticleFilterMethod())) {
      measure(method, 3);
      System.out.println(measure(method, 3));
      System.out.println(measure(method, 12));
    }
  }

  private static String measure(SlamMethod method, int blocks) {
    Simulation site = Scenes.site(blocks, BLOCK_METRES, 1).withLidar(LIDAR);
    double[] millis = new double[site.scanCount()];
    long heapBefore = liveHeap();
    try (CpuMatcher matcher = new CpuMatcher(2);
        Slam slam = method.start(Settings.DEFAULTS, new SlamContext(matcher, 1, 2, true))) {
      CompletableFuture<?> drawing = CompletableFuture.completedFuture(true);
      double error = 0;
      int count = 0;
      for (Reading reading : site) {
        Scan scan = reading.toScan();
        long clock = System.nanoTime();
        error = slam.update(scan).mapFromBase().distanceTo(reading.worldFromBase());
        if (count % SCANS_PER_MAP == 0 && drawing.isDone()) {
          drawing = CompletableFuture.supplyAsync(slam.map()).thenApply(OccupancyMap::width);
        }
        millis[count++] = 1e-6 * (System.nanoTime() - clock);
      }
      slam.finish();
      drawing.join();
      long area = Math.round(mappedSquareMetres(slam.map().get()));
      double heap = (liveHeap() - heapBefore) / 1e6;
      Arrays.sort(millis);
      return String.format(
          Locale.ROOT,
          "| %s | %.0f m square | %d | %d | %.2f | %.2f | %.1f | %.0f | %.0f | %.2f |",
          method.name(),
          blocks * BLOCK_METRES,
          count,
          area,
          Arrays.stream(millis).average().orElseThrow(),
          millis[count / 2],
          millis[count * 99 / 100],
          millis[count - 1],
          heap,
          error);
    }
  }

  private static double mappedSquareMetres(OccupancyMap map) {
    long known = 0;
    for (int y = 0; y < map.height(); y++) {
      for (int x = 0; x < map.width(); x++) {
        known += map.valueAt(x, y) == OccupancyMap.UNKNOWN ? 0 : 1;
      }
    }
    return known * map.cellMetres() * map.cellMetres();
  }

  private static long liveHeap() {
    System.gc();
    return ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed();
  }
}
