package org.csmslam.core.match;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Eight cells in one long. The first cell is the lowest byte. */
final class Bytes {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

  private Bytes() {}

  static long get(byte[] cells, int index) {
    return (long) WORDS.get(cells, index);
  }

  static void set(byte[] cells, int index, long word) {
    WORDS.set(cells, index, word);
  }

  /** The bitwise OR of all cells. */
  static int union(byte[] cells) {
    long bits = 0;
    int words = cells.length / Long.BYTES;
    for (int i = 0; i < words; i++) {
      bits |= get(cells, i * Long.BYTES);
    }
    for (int i = words * Long.BYTES; i < cells.length; i++) {
      bits |= Byte.toUnsignedLong(cells[i]);
    }
    bits |= bits >>> 32;
    bits |= bits >>> 16;
    return (int) (bits | bits >>> 8) & 0xff;
  }

  /** Transposes the 8 x 8 cells of eight words, by exchanging ever smaller squares. */
  static void transpose(long[] words) {
    for (int i = 0; i < 4; i++) {
      exchange(words, i, 4, 0x00000000ffffffffL);
    }
    for (int i = 0; i < 4; i++) {
      exchange(words, i + (i & 2), 2, 0x0000ffff0000ffffL);
    }
    for (int i = 0; i < 4; i++) {
      exchange(words, 2 * i, 1, 0x00ff00ff00ff00ffL);
    }
  }

  private static void exchange(long[] words, int index, int distance, long mask) {
    long changed = ((words[index] >>> (8 * distance)) ^ words[index + distance]) & mask;
    words[index] ^= changed << (8 * distance);
    words[index + distance] ^= changed;
  }
}
