package org.csmslam.ros.testing;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Random;

/** Seeded damage to valid input, for fuzz tests. */
public final class Mutations {
  private static final int[] LENGTHS = {-1, 0, 1, Integer.MAX_VALUE, Integer.MIN_VALUE, 1 << 24};

  private Mutations() {}

  /** A copy with a few bytes changed, a length replaced, a piece moved, or the end cut off. */
  public static byte[] of(byte[] valid, Random random) {
    byte[] bytes = valid.clone();
    for (int edits = 1 + random.nextInt(3); edits > 0 && bytes.length > 4; edits--) {
      int at = random.nextInt(bytes.length - 4);
      switch (random.nextInt(4)) {
        case 0 -> bytes[at] = (byte) random.nextInt();
        case 1 ->
            ByteBuffer.wrap(bytes)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(at, LENGTHS[random.nextInt(LENGTHS.length)]);
        case 2 -> {
          int from = random.nextInt(bytes.length);
          System.arraycopy(
              valid,
              from,
              bytes,
              at,
              random.nextInt(Math.min(40, bytes.length - Math.max(at, from)) + 1));
        }
        default -> bytes = Arrays.copyOf(bytes, at);
      }
    }
    return bytes;
  }
}
