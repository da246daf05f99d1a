package org.csmslam.benchmarks;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.match.Crop;
import org.csmslam.core.match.FixedPose;
import org.csmslam.core.match.FixedScan;
import org.csmslam.core.match.Query;
import org.csmslam.core.match.Window;

/** A temporary file that carries recorded queries to the JVMs that JMH starts. */
final class QueryFile {
  private static final int MAX_QUERY_BYTES = 128 * 1024;

  private QueryFile() {}

  static void write(List<Query> queries, Path file) throws IOException {
    ByteBuffer out = ByteBuffer.allocate(queries.size() * MAX_QUERY_BYTES);
    for (Query query : queries) {
      out.putInt(query.crop().width()).putInt(query.crop().height()).put(query.crop().cells());
      out.putInt(query.scan().size());
      for (int k = 0; k < query.scan().size(); k++) {
        out.putShort((short) query.scan().x(k)).putShort((short) query.scan().y(k));
      }
      out.putInt(query.centre().x()).putInt(query.centre().y()).putInt(query.centre().angle());
      Window window = query.window();
      out.putInt(window.minX()).putInt(window.maxX()).putInt(window.minY()).putInt(window.maxY());
      out.putInt(window.minTurn()).putInt(window.maxTurn()).putInt(window.angleStep());
      out.putInt(query.minScore());
    }
    byte[] bytes = new byte[out.position()];
    out.get(0, bytes);
    Files.write(file, bytes);
  }

  static List<Query> read(Path file) throws IOException {
    ByteBuffer in = ByteBuffer.wrap(Files.readAllBytes(file));
    List<Query> queries = new ArrayList<>();
    while (in.hasRemaining()) {
      int width = in.getInt();
      int height = in.getInt();
      byte[] cells = new byte[width * height];
      in.get(cells);
      short[] xs = new short[in.getInt()];
      short[] ys = new short[xs.length];
      for (int k = 0; k < xs.length; k++) {
        xs[k] = in.getShort();
        ys[k] = in.getShort();
      }
      FixedPose centre = new FixedPose(in.getInt(), in.getInt(), in.getInt());
      Window window =
          new Window(
              in.getInt(),
              in.getInt(),
              in.getInt(),
              in.getInt(),
              in.getInt(),
              in.getInt(),
              in.getInt());
      Crop crop = new Crop(width, height, cells);
      queries.add(new Query(crop, new FixedScan(xs, ys), centre, window, in.getInt()));
    }
    return queries;
  }
}
