package org.csmslam.core.match;

import java.util.List;
import java.util.Optional;

/**
 * Algorithm 1 of Sugiura and Matsutani (IEEE Access, 2022) as written: a sliding-window maximum,
 * then every angle and block in order, on one thread. It is the benchmarks' baseline.
 */
public final class PlainMatcher implements ScanMatcher {
  private static final int BLOCK = 8;

  @Override
  public List<Optional<Match>> match(List<Query> batch, Priority priority) {
    return batch.stream().map(PlainMatcher::search).toList();
  }

  private static Optional<Match> search(Query query) {
    Window window = query.window();
    FixedScan scan = query.scan();
    Grid fine = new Grid(query.crop().width(), query.crop().height(), query.crop().array());
    Grid coarse = fine.slidingMaximum();
    int[] columns = new int[scan.size()];
    int[] rows = new int[scan.size()];
    long best = Rank.below(query.minScore());
    for (int turn = window.minTurn(); turn <= window.maxTurn(); turn++) {
      int cos = FixedPoint.cos(query.angleAt(turn));
      int sin = FixedPoint.sin(query.angleAt(turn));
      for (int k = 0; k < scan.size(); k++) {
        columns[k] = FixedPoint.column(scan.x(k), scan.y(k), cos, sin, query.centre().x());
        rows[k] = FixedPoint.row(scan.x(k), scan.y(k), cos, sin, query.centre().y());
      }
      for (int y = window.minY(); y <= window.maxY(); y += BLOCK) {
        for (int x = window.minX(); x <= window.maxX(); x += BLOCK) {
          int lastX = Math.min(x + BLOCK - 1, window.maxX());
          int lastY = Math.min(y + BLOCK - 1, window.maxY());
          int bound = coarse.sum(columns, rows, x + BLOCK - 1, y + BLOCK - 1);
          if (Rank.ofNearest(bound, x, lastX, y, lastY, turn) <= best) {
            continue;
          }
          for (int dy = y; dy <= lastY; dy++) {
            for (int dx = x; dx <= lastX; dx++) {
              best = Math.max(best, Rank.of(fine.sum(columns, rows, dx, dy), dx, dy, turn));
            }
          }
        }
      }
    }
    return Rank.answer(best, query.minScore());
  }

  private static final class Grid {
    private final int width;
    private final int height;
    private final byte[] cells;

    Grid(int width, int height, byte[] cells) {
      this.width = width;
      this.height = height;
      this.cells = cells;
    }

    int at(int x, int y) {
      return x >= 0 && x < width && y >= 0 && y < height ? cells[y * width + x] : 0;
    }

    int sum(int[] columns, int[] rows, int dx, int dy) {
      int sum = 0;
      for (int k = 0; k < columns.length; k++) {
        sum += at(columns[k] + dx, rows[k] + dy);
      }
      return sum;
    }

    /** Each cell of the result is the maximum of the block that ends at that cell. */
    Grid slidingMaximum() {
      return widened(1, 0).widened(2, 0).widened(4, 0).widened(0, 1).widened(0, 2).widened(0, 4);
    }

    private Grid widened(int dx, int dy) {
      int newWidth = width + dx;
      int newHeight = height + dy;
      byte[] maxima = new byte[newWidth * newHeight];
      for (int y = 0; y < newHeight; y++) {
        for (int x = 0; x < newWidth; x++) {
          maxima[y * newWidth + x] = (byte) Math.max(at(x, y), at(x - dx, y - dy));
        }
      }
      return new Grid(newWidth, newHeight, maxima);
    }
  }
}
