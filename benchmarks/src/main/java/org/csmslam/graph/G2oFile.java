package org.csmslam.graph;

import com.google.common.collect.ImmutableList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.slam.PoseGraph;

/** Reads the public pose graphs, whose vertices are numbered in order. No edge counts as a loop. */
final class G2oFile {
  private G2oFile() {}

  static PoseGraph read(Path file) throws IOException {
    ImmutableList.Builder<Pose2> nodes = ImmutableList.builder();
    ImmutableList.Builder<PoseGraph.Edge> edges = ImmutableList.builder();
    for (String line : Files.readAllLines(file)) {
      double[] v =
          Arrays.stream(line.strip().split(" +", -1))
              .skip(1)
              .mapToDouble(Double::parseDouble)
              .toArray();
      if (line.startsWith("VERTEX_SE2")) {
        nodes.add(new Pose2(v[1], v[2], v[3]));
      } else if (line.startsWith("EDGE_SE2")) {
        Symmetric3 information = new Symmetric3(v[5], v[6], v[7], v[8], v[9], v[10]);
        edges.add(
            new PoseGraph.Edge(
                (int) v[0], (int) v[1], new Pose2(v[2], v[3], v[4]), information, false));
      }
    }
    return new PoseGraph(nodes.build(), edges.build());
  }
}
