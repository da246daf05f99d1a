package org.csmslam.core.match;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One thread's search, with all the memory that it needs. */
final class Search {
  private static final long EVEN = 0x00ff00ff00ff00ffL;

  final Table cells = Table.forCells();
  private final int[] columns = new int[FixedScan.MAX_POINTS];
  private final int[] rows = new int[FixedScan.MAX_POINTS];
  private final int[] places = new int[FixedScan.MAX_POINTS + 4];
  private final long[] sums = new long[16];
  private final long[] pending = new long[8192];

  long run(Query query, @Nullable Table bounds) {
    Window window = query.window();
    long best = Rank.below(query.minScore());
    int side = bounds == null ? 8 : 64;
    int count = 0;
    for (int turn = window.minTurn(); turn <= window.maxTurn(); turn++) {
      for (int y = window.minY(); y <= window.maxY(); y += side) {
        for (int x = window.minX(); x <= window.maxX(); x += side) {
          if (bounds == null) {
            best = fine(query, x, y, turn, best);
            continue;
          }
          sum(query, bounds, x, y, turn);
          for (int j = 0; j < 8 && y + 8 * j <= window.maxY(); j++) {
            for (int i = 0; i < 8 && x + 8 * i <= window.maxX(); i++) {
              int minX = x + 8 * i;
              int minY = y + 8 * j;
              int maxX = Math.min(minX + 7, window.maxX());
              int maxY = Math.min(minY + 7, window.maxY());
              long rank = Rank.ofNearest(get(i, j), minX, maxX, minY, maxY, turn);
              if (rank > best) {
                pending[count++] = rank;
              }
            }
          }
          if (count + 64 > pending.length) {
            best = drain(query, count, best);
            count = 0;
          }
        }
      }
    }
    return drain(query, count, best);
  }

  private long drain(Query query, int count, long start) {
    Window window = query.window();
    long best = start;
    Arrays.sort(pending, 0, count);
    for (int i = count - 1; i >= 0 && pending[i] > best; i--) {
      int x = window.minX() + ((Rank.dx(pending[i]) - window.minX()) & -8);
      int y = window.minY() + ((Rank.dy(pending[i]) - window.minY()) & -8);
      best = fine(query, x, y, Rank.turn(pending[i]), best);
    }
    return best;
  }

  private long fine(Query query, int x, int y, int turn, long start) {
    long best = start;
    sum(query, cells, x, y, turn);
    for (int j = 0; j < 8 && y + j <= query.window().maxY(); j++) {
      for (int i = 0; i < 8 && x + i <= query.window().maxX(); i++) {
        if (get(i, j) >= Rank.score(best)) {
          best = Math.max(best, Rank.of(get(i, j), x + i, y + j, turn));
        }
      }
    }
    return best;
  }

  private int get(int i, int j) {
    return (int) (sums[2 * j + (i & 1)] >>> (16 * (i >> 1))) & 0xffff;
  }

  private void sum(Query query, Table table, int x, int y, int turn) {
    FixedScan scan = query.scan();
    int cos = FixedPoint.cos(query.angleAt(turn));
    int sin = FixedPoint.sin(query.angleAt(turn));
    for (int k = 0; k < scan.size(); k++) {
      columns[k] = FixedPoint.column(scan.x(k), scan.y(k), cos, sin, query.centre().x());
      rows[k] = FixedPoint.row(scan.x(k), scan.y(k), cos, sin, query.centre().y());
    }
    table.locate(columns, rows, scan.size(), x, y, places);
    Arrays.fill(places, scan.size(), scan.size() + 4, 0);
    Arrays.fill(sums, 0);
    byte[] bytes = table.bytes;
    for (int k = 0; k < scan.size(); k += 4) {
      for (int j = 0; j < 8; j++) {
        long four =
            Bytes.get(bytes, places[k] + 16 * j)
                + Bytes.get(bytes, places[k + 1] + 16 * j)
                + Bytes.get(bytes, places[k + 2] + 16 * j)
                + Bytes.get(bytes, places[k + 3] + 16 * j);
        sums[2 * j] += four & EVEN;
        sums[2 * j + 1] += (four >>> 8) & EVEN;
      }
    }
  }
}
