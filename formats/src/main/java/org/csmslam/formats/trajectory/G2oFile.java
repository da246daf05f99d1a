package org.csmslam.formats.trajectory;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.OutputStream;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.slam.PoseGraph;

/** Pose graphs in g2o's text format. */
public final class G2oFile {
  private G2oFile() {}

  public static void write(PoseGraph graph, OutputStream out) throws IOException {
    for (int i = 0; i < graph.nodes().size(); i++) {
      Pose2 pose = graph.nodes().get(i);
      writeLine(out, "VERTEX_SE2 " + i, pose.x(), pose.y(), pose.yaw());
    }
    for (PoseGraph.Edge edge : graph.edges()) {
      Pose2 step = edge.measured();
      Symmetric3 w = edge.information();
      String start = "EDGE_SE2 " + edge.from() + " " + edge.to();
      writeLine(
          out,
          start,
          step.x(),
          step.y(),
          step.yaw(),
          w.xx(),
          w.xy(),
          w.xa(),
          w.yy(),
          w.ya(),
          w.aa());
    }
  }

  private static void writeLine(OutputStream out, String start, double... numbers)
      throws IOException {
    StringBuilder line = new StringBuilder(start);
    for (double number : numbers) {
      Decimals.append(line.append(' '), number);
    }
    out.write(line.append('\n').toString().getBytes(US_ASCII));
  }
}
