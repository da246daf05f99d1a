package org.csmslam.core.match;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Arithmetic on eight cells in one long. The first cell is the lowest byte. */
final class Bytes {
  private static final VarHandle WORDS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long HIGH_BITS = 0x8080808080808080L;

  private Bytes() {}

  static long get(byte[] cells, int index) {
    return (long) WORDS.get(cells, index);
  }

  static void set(byte[] cells, int index, long word) {
    WORDS.set(cells, index, word);
  }

  /** The larger of each pair of cells, which must be below 128. */
  static long max(long a, long b) {
    long difference = (a | HIGH_BITS) - b;
    long notLess = difference & HIGH_BITS;
    return b + (difference & (notLess - (notLess >>> 7)));
  }

  /** Transposes the 8 x 8 cells in the eight words from {@code first} on. */
  static void transpose(long[] words, int first) {
    for (int i = 0; i < 4; i++) {
      exchange(words, first + i, 4, 0x00000000ffffffffL);
    }
    for (int i = 0; i < 4; i++) {
      exchange(words, first + i + (i & 2), 2, 0x0000ffff0000ffffL);
    }
    for (int i = 0; i < 4; i++) {
      exchange(words, first + 2 * i, 1, 0x00ff00ff00ff00ffL);
    }
  }

  private static void exchange(long[] words, int index, int distance, long mask) {
    long changed = ((words[index] >>> (8 * distance)) ^ words[index + distance]) & mask;
    words[index] ^= changed << (8 * distance);
    words[index + distance] ^= changed;
  }
}
