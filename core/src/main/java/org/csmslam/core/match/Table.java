package org.csmslam.core.match;

/** A crop or its bounds, laid out so that any 8 x 8 block lies within 128 bytes. */
final class Table {
  static final int SIDE = 8;
  static final int ROW_BYTES = 16;

  final byte[] bytes;
  private final int shift;
  private int columns;
  private int rows;
  private int stripBytes;
  private int phaseColumnBytes;
  private int phaseRowBytes;

  private Table(int shift, int size) {
    this.shift = shift;
    bytes = new byte[size];
  }

  static Table forCells() {
    return new Table(0, (Crop.MAX_SIDE / SIDE + 3) * (Crop.MAX_SIDE + 2 * SIDE) * ROW_BYTES);
  }

  void load(Crop crop) {
    byte[] cells = crop.array();
    int width = crop.width();
    columns = width;
    rows = crop.height();
    stripBytes = (rows + 2 * SIDE) * ROW_BYTES;
    for (int strip = 0; strip <= width / SIDE + 1; strip++) {
      int at = strip * stripBytes;
      java.util.Arrays.fill(bytes, at, at + stripBytes, (byte) 0);
      at += SIDE * ROW_BYTES;
      for (int y = 0; y < rows; y++, at += ROW_BYTES) {
        Bytes.set(bytes, at, word(cells, y * width, SIDE * (strip - 1), width));
        Bytes.set(bytes, at + SIDE, word(cells, y * width, SIDE * strip, width));
      }
    }
  }

  private static long word(byte[] cells, int row, int x, int width) {
    if (x >= 0 && x + SIDE <= width) {
      return Bytes.get(cells, row + x);
    }
    long word = 0;
    for (int i = width - 1; x >= 0 && i >= x; i--) {
      word = word << 8 | cells[row + i];
    }
    return word;
  }

  Table bounds() {
    int wide = (columns + 2 * SIDE - 1) / SIDE;
    int high = (rows + 2 * SIDE - 1) / SIDE;
    int strips = wide / SIDE + 2;
    int planeRows = high + SIDE;
    int newStrip = (SIDE * planeRows + SIDE) * ROW_BYTES;
    Table out = new Table(3, SIDE * strips * newStrip + ROW_BYTES);
    out.columns = wide;
    out.rows = high;
    out.stripBytes = newStrip;
    out.phaseColumnBytes = strips * newStrip;
    out.phaseRowBytes = planeRows * ROW_BYTES;
    int height = rows + SIDE;
    long[] column = new long[height + SIDE];
    long[] group = new long[height * SIDE];
    for (int first = 0; first < wide; first += SIDE) {
      for (int i = 0; i < SIDE; i++) {
        for (int v = 0; v < height; v++) {
          long max = 0;
          if (first + i < wide) {
            int at = (first + i) * stripBytes + v * ROW_BYTES;
            for (int j = 0; j < SIDE; j++) {
              max = Bytes.max(max, Bytes.get(bytes, at + j));
            }
          }
          column[v] = max;
        }
        for (int step = 1; step < SIDE; step *= 2) {
          for (int v = 0; v < height; v++) {
            column[v] = Bytes.max(column[v], column[v + step]);
          }
        }
        for (int v = 0; v < height; v++) {
          group[v * SIDE + i] = column[v];
        }
      }
      for (int v = 0; v < height; v++) {
        Bytes.transpose(group, v * SIDE);
        int at = first / SIDE * newStrip + (v & 7) * out.phaseRowBytes + (v / 8 + 8) * ROW_BYTES;
        for (int phase = 0; phase < SIDE; phase++, at += out.phaseColumnBytes) {
          Bytes.set(out.bytes, at + SIDE, group[v * SIDE + phase]);
          Bytes.set(out.bytes, at + newStrip, group[v * SIDE + phase]);
        }
      }
    }
    return out;
  }

  void locate(int[] xs, int[] ys, int count, int dx, int dy, int[] places) {
    int mask = (1 << shift) - 1;
    int pad = shift == 0 ? 0 : SIDE;
    for (int k = 0; k < count; k++) {
      int x = xs[k] + dx + pad;
      int y = ys[k] + dy + pad;
      int u = Math.max(0, Math.min((x >> shift) + SIDE, columns + SIDE));
      int v = Math.max(0, Math.min((y >> shift) + SIDE, rows + SIDE));
      places[k] =
          (x & mask) * phaseColumnBytes
              + (y & mask) * phaseRowBytes
              + (u >> 3) * stripBytes
              + (u & 7)
              + v * ROW_BYTES;
    }
  }
}
