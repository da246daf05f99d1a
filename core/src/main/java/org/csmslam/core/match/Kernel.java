package org.csmslam.core.match;

/** The inner loop of the search: the 8 x 8 running sums of one block, fed 16 points at a time. */
interface Kernel {
  int CHUNK = 16;

  /** Starts a block, of which only so many columns and rows count. */
  void clear(int columns, int rows);

  /** Finds the {@link Layout#place} of each point of the chunk that starts at {@code first}. */
  void locate(PlacedScan scan, int first, Layout layout, int[] places);

  /**
   * Adds the blocks at a chunk's places to the sums.
   *
   * @param least within 16 signed bits
   * @return whether any sum that counts is now at least {@code least}
   */
  boolean add(byte[] map, int[] places, int least);

  int sum(int column, int row);
}
