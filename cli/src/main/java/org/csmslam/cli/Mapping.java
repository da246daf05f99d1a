package org.csmslam.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.PoseGraph;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.formats.Recording;
import org.csmslam.formats.file.AtomicFiles;
import org.csmslam.formats.file.FileException;
import org.csmslam.formats.map.MapFiles;
import org.csmslam.formats.trajectory.G2oFile;
import org.csmslam.formats.trajectory.TumFile;
import org.csmslam.fpga.driver.Accelerator;
import org.csmslam.fpga.driver.Health;

/** One offline run: a recording goes through a method, and the results go into a folder. */
final class Mapping {
  private final Setup setup;
  private final Terminal terminal;
  private final Path input;
  private final Path folder;
  private final Summary summary;

  Mapping(Setup setup, Terminal terminal, Path input, Path folder) {
    this.setup = setup;
    this.terminal = terminal;
    this.input = input;
    this.folder = folder;
    summary = new Summary(input, setup);
  }

  /** Maps the recording, or as much of it as comes before Ctrl-C, and returns the trajectory. */
  List<StampedPose> run(Recording recording) throws IOException {
    Settings settings = recording.complete(setup.settings());
    AtomicFiles.prepareFolder(folder);
    try (StopRequest stop = new StopRequest();
        ScanFeed feed = new ScanFeed(recording, settings, setup.threads() > 1, terminal::warn);
        ScanMatcher matcher = setup.openMatcher();
        Slam slam =
            setup
                .method()
                .start(settings, new SlamContext(matcher, setup.seed(), setup.threads(), false))) {
      try {
        track(feed, slam, stop);
      } finally {
        terminal.endProgress();
      }
      if (summary.scansUsed() == 0) {
        throw new FileException(input, "none of its scans could be used");
      }
      slam.finish();
      if (matcher instanceof Accelerator accelerator) {
        noteHealth(accelerator.health());
      }
      return write(slam, settings);
    }
  }

  private void track(ScanFeed feed, Slam slam, StopRequest stop) throws IOException {
    while (!stop.isMade()) {
      ScanFeed.Batch batch = feed.next();
      if (batch == null) {
        continue;
      }
      summary.noteReading(batch.counts(), batch.seconds());
      for (Scan scan : batch.scans()) {
        if (!stop.isMade()) {
          summary.noteScan(scan, slam.update(scan));
        }
      }
      batch.throwIfFailed();
      terminal.showProgress(batch.progress());
      if (batch.last() && !stop.isMade()) {
        return;
      }
    }
    summary.noteInterrupted();
    terminal.warn("interrupted; writing the results so far");
  }

  private void noteHealth(Health health) {
    summary.noteAccelerator(health.counts());
    if (health.level() != Health.Level.OK) {
      terminal.warn(health.message());
    }
  }

  private List<StampedPose> write(Slam slam, Settings settings) throws IOException {
    long start = System.nanoTime();
    List<StampedPose> trajectory = slam.trajectory();
    OccupancyMap map = slam.map().get();
    PoseGraph graph = slam.poseGraph().orElse(null);
    summary.doubts().forEach(terminal::warn);
    try (AtomicFiles files = new AtomicFiles()) {
      files.write(folder.resolve("trajectory.tum"), out -> TumFile.write(trajectory, out));
      MapFiles.write(files, folder, "map", map, trajectory);
      if (graph != null) {
        files.write(folder.resolve("graph.g2o"), out -> G2oFile.write(graph, out));
      }
      summary.noteResults(slam.statistics(), (System.nanoTime() - start) * 1e-9);
      files.write(
          folder.resolve("summary.json"), out -> summary.write(settings, terminal.warnings(), out));
      files.commit();
    }
    terminal.say(summary.inOneLine());
    terminal.say(
        String.format(
            Locale.ROOT,
            "map: %.0f x %.0f m; its picture is %s",
            map.width() * map.cellMetres(),
            map.height() * map.cellMetres(),
            folder.resolve("map.png")));
    return trajectory;
  }
}
