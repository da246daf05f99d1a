package org.csmslam.core.testing;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import org.csmslam.core.match.Crop;
import org.csmslam.core.match.ExhaustiveMatcher;
import org.csmslam.core.match.FixedPoint;
import org.csmslam.core.match.FixedPose;
import org.csmslam.core.match.FixedScan;
import org.csmslam.core.match.Query;
import org.csmslam.core.match.Window;

/**
 * Seeded queries that favour the edge cases: thin and full-size crops, empty and flat maps, ties,
 * points off every edge, 1 and 512 points, windows away from the centre, and least scores at and
 * just above the best score. Successive queries often share their crop or scan.
 */
public final class RandomQueries {
  private static final int UNIT = FixedPoint.UNITS_PER_CELL;
  private static final int HALF_TURN = FixedPoint.ANGLES_PER_TURN / 2;

  private final SplittableRandom random;
  private final long maxWork;
  private Crop crop;
  private FixedScan scan;

  /** Queries that the exhaustive search answers in about a millisecond. */
  public RandomQueries(long seed) {
    this(seed, 500_000);
  }

  /** Queries whose candidates times points are at most {@code maxWork}, or one candidate. */
  public RandomQueries(long seed, long maxWork) {
    this.random = new SplittableRandom(seed);
    this.maxWork = maxWork;
    crop = nextCrop();
    scan = nextScan();
  }

  public List<Query> next(int count) {
    List<Query> queries = new ArrayList<>();
    while (queries.size() < count) {
      queries.add(next());
    }
    return queries;
  }

  public Query next() {
    if (!oneIn(4)) {
      crop = nextCrop();
    }
    FixedPose centre = nextCentre();
    if (!oneIn(4)) {
      scan = oneIn(2) ? scanOfWalls(centre) : nextScan();
    }
    Query query = new Query(crop, scan, centre, nextWindow(), 0);
    return new Query(crop, scan, centre, query.window(), nextMinScore(query));
  }

  private Crop nextCrop() {
    int width = nextSide();
    int height = nextSide();
    byte[] cells = new byte[width * height];
    switch (random.nextInt(10)) {
      case 0 -> Arrays.fill(cells, (byte) pick(0, 0, 1, Crop.MAX_VALUE));
      case 1 -> fill(cells, 1, Crop.MAX_VALUE);
      case 2 -> fill(cells, 1, 1);
      case 3, 4 -> fill(cells, pick(10, 100, 1000), Crop.MAX_VALUE);
      case 5 -> drawBorder(cells, width, height);
      default -> drawWalls(cells, width, height);
    }
    return new Crop(width, height, cells);
  }

  private int nextSide() {
    return oneIn(3) ? pick(1, 2, 7, 8, 9, 56, 57, 63, 64, 65, 313, 319, 320, 320) : between(1, 320);
  }

  private void fill(byte[] cells, int sparseness, int max) {
    for (int i = 0; i < cells.length; i++) {
      cells[i] = (byte) (oneIn(sparseness) ? between(0, max) : 0);
    }
  }

  private void drawBorder(byte[] cells, int width, int height) {
    for (int i = 0; i < cells.length; i++) {
      int x = i % width;
      int y = i / width;
      if (x == 0 || y == 0 || x == width - 1 || y == height - 1) {
        cells[i] = (byte) between(1, Crop.MAX_VALUE);
      }
    }
  }

  private void drawWalls(byte[] cells, int width, int height) {
    for (int walls = between(1, 20); walls > 0; walls--) {
      double x = random.nextDouble(width);
      double y = random.nextDouble(height);
      double heading = oneIn(2) ? random.nextInt(4) * Math.PI / 2 : random.nextDouble(2 * Math.PI);
      int peak = pick(Crop.MAX_VALUE, between(1, Crop.MAX_VALUE));
      for (int step = between(5, 200); step > 0; step--) {
        x += StrictMath.cos(heading);
        y += StrictMath.sin(heading);
        for (int v = Math.max(0, (int) y - 1); v <= Math.min(height - 1, (int) y + 1); v++) {
          for (int u = Math.max(0, (int) x - 1); u <= Math.min(width - 1, (int) x + 1); u++) {
            int value = peak >> (Math.abs(u - (int) x) + Math.abs(v - (int) y));
            cells[v * width + u] = (byte) Math.max(cells[v * width + u], value);
          }
        }
      }
    }
  }

  private FixedPose nextCentre() {
    int angle = oneIn(4) ? pick(0, 512, 1024, 2048, 3072, 4095) : between(0, 4095);
    if (oneIn(20)) {
      return new FixedPose(extreme(), extreme(), angle);
    }
    return new FixedPose(
        between(-9 * UNIT, (crop.width() + 9) * UNIT),
        between(-9 * UNIT, (crop.height() + 9) * UNIT),
        angle);
  }

  private int nextPointCount() {
    return oneIn(3) ? pick(1, 1, 2, 3, 4, 5, 511, 512, 512) : between(1, pick(40, 512));
  }

  private FixedScan nextScan() {
    short[] xs = new short[nextPointCount()];
    short[] ys = new short[xs.length];
    int reach = pick(0, 4, 30, Math.max(crop.width(), crop.height())) * UNIT;
    for (int k = 0; k < xs.length; k++) {
      xs[k] = (short) (oneIn(50) ? extreme() : between(-reach, reach));
      ys[k] = (short) (oneIn(50) ? extreme() : between(-reach, reach));
    }
    return new FixedScan(xs, ys);
  }

  /** Points on the crop's high cells as seen from near the centre, so that pruning has a peak. */
  private FixedScan scanOfWalls(FixedPose centre) {
    short[] xs = new short[nextPointCount()];
    short[] ys = new short[xs.length];
    int originX = centre.x() + between(-3, 3) * UNIT;
    int originY = centre.y() + between(-3, 3) * UNIT;
    double cos = StrictMath.cos(centre.angle() * FixedPoint.RADIANS_PER_ANGLE);
    double sin = StrictMath.sin(centre.angle() * FixedPoint.RADIANS_PER_ANGLE);
    for (int k = 0; k < xs.length; k++) {
      int x = 0;
      int y = 0;
      for (int tries = 0; tries < 100 && (tries == 0 || crop.valueAt(x, y) < 32); tries++) {
        x = random.nextInt(crop.width());
        y = random.nextInt(crop.height());
      }
      int dx = x * UNIT + UNIT / 2 - originX;
      int dy = y * UNIT + UNIT / 2 - originY;
      xs[k] = (short) Math.round(cos * dx + sin * dy);
      ys[k] = (short) Math.round(cos * dy - sin * dx);
    }
    return new FixedScan(xs, ys);
  }

  private Window nextWindow() {
    int step = oneIn(4) ? pick(1, 512, 1024, HALF_TURN) : between(1, 24);
    int maxTurn = HALF_TURN / step;
    int[] sizes = {
      nextWindowSide(), nextWindowSide(), oneIn(8) ? 2 * maxTurn + 1 : between(1, pick(3, 40))
    };
    sizes[2] = Math.min(sizes[2], 2 * maxTurn + 1);
    while ((long) sizes[0] * sizes[1] * sizes[2] > Math.max(1, maxWork / scan.size())) {
      int axis = random.nextInt(3);
      sizes[axis] = Math.max(1, sizes[axis] * 2 / 3);
    }
    int minX = nextStart(sizes[0], Window.MAX_SIDE);
    int minY = nextStart(sizes[1], Window.MAX_SIDE);
    int minTurn = nextStart(sizes[2], maxTurn);
    return new Window(
        minX,
        minX + sizes[0] - 1,
        minY,
        minY + sizes[1] - 1,
        minTurn,
        minTurn + sizes[2] - 1,
        step);
  }

  private int nextWindowSide() {
    return oneIn(2) ? pick(1, 5, 7, 7, 8, 9, 16, 17, 64, 65, 320) : between(1, pick(24, 320));
  }

  private int nextStart(int size, int limit) {
    int last = limit - size + 1;
    return oneIn(5) ? pick(-limit, last, between(-limit, last), Math.min(1, last)) : -(size / 2);
  }

  private int nextMinScore(Query query) {
    return switch (random.nextInt(8)) {
      case 0, 1 -> {
        int best = new ExhaustiveMatcher().match(query).orElseThrow().score();
        yield Math.min(Query.MAX_SCORE, best + random.nextInt(2));
      }
      case 2 -> pick(1, scan.size() * Crop.MAX_VALUE / 4, Query.MAX_SCORE);
      default -> 0;
    };
  }

  private int extreme() {
    return pick(Short.MIN_VALUE, Short.MAX_VALUE, between(Short.MIN_VALUE, Short.MAX_VALUE));
  }

  private boolean oneIn(int count) {
    return random.nextInt(count) == 0;
  }

  private int between(int min, int max) {
    return random.nextInt(min, max + 1);
  }

  private int pick(int... values) {
    return values[random.nextInt(values.length)];
  }
}
