package org.csmslam.cli;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.simulation.Simulation;
import org.csmslam.formats.map.MapFiles;
import org.csmslam.formats.trajectory.TumFile;

/** The files of a run, read back. */
record Results(Path folder, List<StampedPose> trajectory, OccupancyMap map, JsonObject summary) {
  static Results in(Path folder) throws IOException {
    return new Results(
        folder,
        TumFile.read(folder.resolve("trajectory.tum")),
        MapFiles.read(folder.resolve("map.yaml")),
        JsonParser.parseString(Files.readString(folder.resolve("summary.json"))).getAsJsonObject());
  }

  /** Maps the input into a new folder under {@code parent}. */
  static Results of(Path input, Path parent, Object... options) throws IOException {
    Path out = Files.createTempDirectory(parent, "out");
    List<Object> arguments = new ArrayList<>(List.of("run", input, "--out", out));
    arguments.addAll(List.of(options));
    Outcome.of(arguments.toArray()).assertSuccess();
    return in(out);
  }

  int scans(String kind) {
    return summary.getAsJsonObject("scans").get(kind).getAsInt();
  }

  byte cellAt(double x, double y) {
    Pose2 at = new Pose2(x, y, 0).relativeTo(map.mapFromCorner());
    return map.valueAt(
        (int) Math.floor(at.x() / map.cellMetres()), (int) Math.floor(at.y() / map.cellMetres()));
  }

  /** The centres of the occupied cells. */
  List<Pose2> walls() {
    List<Pose2> walls = new ArrayList<>();
    for (int y = 0; y < map.height(); y++) {
      for (int x = 0; x < map.width(); x++) {
        if (map.valueAt(x, y) == OccupancyMap.OCCUPIED) {
          double cell = map.cellMetres();
          walls.add(map.mapFromCorner().times(new Pose2((x + 0.5) * cell, (y + 0.5) * cell, 0)));
        }
      }
    }
    return walls;
  }

  /** Whether the point's cell or one of its eight neighbours is occupied. */
  boolean hasWallNear(double x, double y) {
    double cell = map.cellMetres();
    for (int i = 0; i < 9; i++) {
      if (cellAt(x + (i % 3 - 1) * cell, y + (i / 3 - 1) * cell) == OccupancyMap.OCCUPIED) {
        return true;
      }
    }
    return false;
  }

  double meanErrorMetres(Simulation truth) {
    return trajectory.stream()
        .mapToDouble(
            pose -> {
              double second = (pose.stampNanos() - Simulation.START_NANOS) * 1e-9;
              return pose.pose().distanceTo(truth.route().poseAt(second));
            })
        .average()
        .orElseThrow();
  }

  /** At least 98 % of each map's occupied cells lie within one cell of the other's. */
  void assertSameMapAs(Results other) {
    for (Results[] pair : new Results[][] {{this, other}, {other, this}}) {
      List<Pose2> walls = pair[0].walls();
      long shared = walls.stream().filter(w -> pair[1].hasWallNear(w.x(), w.y())).count();
      assertTrue(
          shared + " of " + walls.size(), walls.size() > 100 && shared >= 0.98 * walls.size());
    }
  }

  void assertSameBytesAs(Results other) throws IOException {
    for (String name : List.of("trajectory.tum", "map.pgm", "map.yaml", "map.png")) {
      assertEquals(name, -1, Files.mismatch(folder.resolve(name), other.folder.resolve(name)));
    }
  }
}
