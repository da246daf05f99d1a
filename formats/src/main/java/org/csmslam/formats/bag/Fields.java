package org.csmslam.formats.bag;

import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;

/** The {@code name=value} fields that head each record of a bag and describe a connection. */
final class Fields {
  // The kinds of record, as values of the field "op".
  static final int MESSAGE = 2;
  static final int BAG_HEADER = 3;
  static final int INDEX = 4;
  static final int CHUNK = 5;
  static final int CHUNK_INFO = 6;
  static final int CONNECTION = 7;

  private static final int MAX_TEXT_BYTES = 512;

  private final byte[] bytes;
  private final ByteBuffer numbers;

  Fields(byte[] bytes) {
    this.bytes = bytes;
    numbers = ByteBuffer.wrap(bytes).order(LITTLE_ENDIAN);
  }

  int op() throws IOException {
    return bytes[valueOf("op", 1)];
  }

  int int32(String name) throws IOException {
    return numbers.getInt(valueOf(name, 4));
  }

  long int64(String name) throws IOException {
    return numbers.getLong(valueOf(name, 8));
  }

  long time(String name) throws IOException {
    long both = int64(name);
    return (both & 0xFFFF_FFFFL) * 1_000_000_000L + (both >>> 32);
  }

  boolean has(String name) throws IOException {
    return find(name) >= 0;
  }

  String text(String name) throws IOException {
    int field = find(name);
    int length = field < 0 ? -1 : numbers.getInt(field) - name.length() - 1;
    if (length < 0 || length > MAX_TEXT_BYTES) {
      throw new IOException("a record has no valid field '" + name + "'");
    }
    return new String(bytes, field + 5 + name.length(), length, UTF_8);
  }

  private int valueOf(String name, int size) throws IOException {
    int field = find(name);
    if (field < 0 || numbers.getInt(field) != name.length() + 1 + size) {
      throw new IOException("a record has no valid field '" + name + "'");
    }
    return field + 5 + name.length();
  }

  /** Where the field with this name starts, or -1. */
  private int find(String name) throws IOException {
    for (int at = 0; at < bytes.length; ) {
      int length = bytes.length - at < 4 ? -1 : numbers.getInt(at);
      if (length < 0 || length > bytes.length - at - 4) {
        throw new IOException("a field runs past the end of its record");
      }
      int same = 0;
      while (same < Math.min(length, name.length()) && bytes[at + 4 + same] == name.charAt(same)) {
        same++;
      }
      if (same == name.length() && same < length && bytes[at + 4 + same] == '=') {
        return at;
      }
      at += 4 + length;
    }
    return -1;
  }

  /** Writes fields. */
  static final class Builder {
    private final LittleEndian out = new LittleEndian();

    Builder op(int op) {
      start("op", 1).write(op);
      return this;
    }

    Builder int32(String name, int value) {
      start(name, 4).int32(value);
      return this;
    }

    Builder int64(String name, long value) {
      start(name, 8).int64(value);
      return this;
    }

    Builder time(String name, long nanos) {
      start(name, 8).time(nanos);
      return this;
    }

    Builder text(String name, String value) {
      out.counted((name + "=" + value).getBytes(UTF_8));
      return this;
    }

    byte[] toBytes() {
      return out.toByteArray();
    }

    private LittleEndian start(String name, int size) {
      out.int32(name.length() + 1 + size);
      out.writeBytes((name + "=").getBytes(UTF_8));
      return out;
    }
  }
}
