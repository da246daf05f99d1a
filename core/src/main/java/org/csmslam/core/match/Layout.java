package org.csmslam.core.match;

/**
 * How a map is stored for the kernels: any block of 8 x 8 entries lies within 128 consecutive
 * bytes, and no read needs a test for the map's edge.
 *
 * <p>The map is cut into upright strips that start every 8 entries and are 16 wide, each stored row
 * after row. It has a margin of zeros, and a block that is wholly outside is read from that margin.
 *
 * <p>{@link #COARSE} is first split into 8 x 8 <em>phases</em> by the low bits of the coordinates.
 * Entries that are 8 cells apart are then neighbours, so one block covers 64 x 64 cells.
 */
final class Layout {
  static final int SIDE = 8;
  static final int ROW_BYTES = 2 * SIDE;
  static final int BLOCK_BYTES = SIDE * ROW_BYTES;

  /** No point, however placed, is half as many cells as this from the crop. */
  private static final int SPAN = 4096;

  /** For a crop's cells. */
  static final Layout FINE = new Layout(0, 0);

  /** For the bounds of blocks, which may start up to a block before the crop. */
  static final Layout COARSE = new Layout(3, SIDE);

  /** The number of low bits of a coordinate that select the phase. */
  final int phaseBits;

  /** What to add to a cell's coordinate to count from the start of the margin. */
  final int origin;

  /** The first column, and row, of the margin after a phase. */
  final int end;

  final int stripBytes;
  final int phaseColumnBytes;
  final int phaseRowBytes;
  final int size;

  private final int[] columnPlaces = new int[SPAN];
  private final int[] rowPlaces = new int[SPAN];

  private Layout(int phaseBits, int lead) {
    this.phaseBits = phaseBits;
    origin = lead + (SIDE << phaseBits);
    end = SIDE + ((lead + Crop.MAX_SIDE) >> phaseBits);
    phaseRowBytes = end * ROW_BYTES;
    stripBytes = (phaseRowBytes << phaseBits) + BLOCK_BYTES;
    phaseColumnBytes = (end / SIDE + 1) * stripBytes;
    size = (phaseColumnBytes << phaseBits) + ROW_BYTES;
    for (int i = 0; i < end << phaseBits; i++) {
      int phase = i & ((1 << phaseBits) - 1);
      int entry = i >> phaseBits;
      int cell = (i - origin) & (SPAN - 1);
      columnPlaces[cell] = phase * phaseColumnBytes + entry / SIDE * stripBytes + entry % SIDE;
      rowPlaces[cell] = phase * phaseRowBytes + entry * ROW_BYTES;
    }
  }

  /** The index of the block that starts at cell (x, y). The block at index 0 is all zeros. */
  int place(int x, int y) {
    return columnPlaces[x & (SPAN - 1)] + rowPlaces[y & (SPAN - 1)];
  }
}
