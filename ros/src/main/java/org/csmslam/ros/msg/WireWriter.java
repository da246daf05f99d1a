package org.csmslam.ros.msg;

import static com.google.common.base.Preconditions.checkArgument;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** Writes the fields of one message; the counterpart of {@link WireReader}. */
public final class WireWriter {
  private static final long NANOS_PER_SECOND = 1_000_000_000L;

  private ByteBuffer bytes = ByteBuffer.allocate(1024).order(ByteOrder.LITTLE_ENDIAN);

  WireWriter() {}

  public WireWriter bool(boolean value) {
    return uint8(value ? 1 : 0);
  }

  public WireWriter uint8(int value) {
    room(1).put((byte) value);
    return this;
  }

  public WireWriter int16(int value) {
    room(2).putShort((short) value);
    return this;
  }

  public WireWriter int32(int value) {
    room(4).putInt(value);
    return this;
  }

  public WireWriter int64(long value) {
    room(8).putLong(value);
    return this;
  }

  public WireWriter float32(float value) {
    room(4).putFloat(value);
    return this;
  }

  public WireWriter float64(double value) {
    room(8).putDouble(value);
    return this;
  }

  /** Nanoseconds since the epoch, clamped to the years 1970 to 2106 that the wire can hold. */
  public WireWriter time(long nanos) {
    long clamped = Math.max(0, Math.min(nanos, (1L << 32) * NANOS_PER_SECOND - 1));
    return duration(clamped);
  }

  public WireWriter duration(long nanos) {
    return int32((int) Math.floorDiv(nanos, NANOS_PER_SECOND))
        .int32((int) Math.floorMod(nanos, NANOS_PER_SECOND));
  }

  public WireWriter string(String value) {
    return byteArray(value.getBytes(UTF_8));
  }

  public WireWriter byteArray(byte[] values) {
    return byteArray(ByteBuffer.wrap(values));
  }

  /** Writes the remaining bytes and leaves the position alone. */
  public WireWriter byteArray(ByteBuffer values) {
    int32(values.remaining());
    room(values.remaining()).put(values.duplicate());
    return this;
  }

  public WireWriter int16Array(short[] values) {
    int32(values.length);
    room(2 * values.length).asShortBuffer().put(values);
    bytes.position(bytes.position() + 2 * values.length);
    return this;
  }

  public WireWriter float32Array(float[] values) {
    int32(values.length);
    room(4 * values.length).asFloatBuffer().put(values);
    bytes.position(bytes.position() + 4 * values.length);
    return this;
  }

  /** An array of fixed length, which has no count on the wire. */
  public WireWriter float64s(double[] values, int length) {
    checkArgument(values.length == length, "%s values for a field of %s", values.length, length);
    for (double value : values) {
      float64(value);
    }
    return this;
  }

  public <T> WireWriter list(List<T> items, BiConsumer<WireWriter, T> writer) {
    int32(items.size());
    for (T item : items) {
      writer.accept(this, item);
    }
    return this;
  }

  public <T> WireWriter message(MessageType<T> type, T message) {
    type.write(this, message);
    return this;
  }

  byte[] toBytes() {
    return bytes.hasRemaining() ? Arrays.copyOf(bytes.array(), bytes.position()) : bytes.array();
  }

  /** A large last field, such as a map's cells, gets exactly its size and is not copied again. */
  private ByteBuffer room(int count) {
    if (count > bytes.remaining()) {
      int capacity = Math.max(2 * bytes.capacity(), Math.addExact(bytes.position(), count));
      bytes = ByteBuffer.allocate(capacity).order(ByteOrder.LITTLE_ENDIAN).put(bytes.flip());
    }
    return bytes;
  }
}
