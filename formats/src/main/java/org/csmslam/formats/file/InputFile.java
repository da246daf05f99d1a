package org.csmslam.formats.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.io.CountingInputStream;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;

/** A file opened for reading. Gzip and bzip2 are recognised by content, and unpacked. */
public final class InputFile implements Closeable {
  private static final int HEAD_BYTES = 512;
  private static final int BUFFER_BYTES = 1 << 16;

  private final Path path;
  private final long size;
  private final CountingInputStream counted;
  private final PushbackInputStream stream;
  private final String head;
  private final boolean isPacked;

  private InputFile(Path path, InputStream raw) throws IOException {
    this.path = path;
    size = Files.size(path);
    counted = new CountingInputStream(raw);
    PushbackInputStream packed = new PushbackInputStream(counted, HEAD_BYTES);
    String magic = peek(packed);
    if (magic.startsWith("\037\213")) {
      stream = new PushbackInputStream(new GZIPInputStream(packed, BUFFER_BYTES), HEAD_BYTES);
    } else if (magic.startsWith("BZh")) {
      stream = new PushbackInputStream(Bzip2.unpack(packed), HEAD_BYTES);
    } else {
      stream = packed;
    }
    isPacked = !stream.equals(packed);
    head = peek(stream);
  }

  /** Opens a file, which must exist and not be empty. */
  public static InputFile open(Path path) throws IOException {
    if (Files.isDirectory(path)) {
      throw new FileException(path, "this is a folder, not a file");
    }
    InputStream raw = null;
    try {
      raw = Files.newInputStream(path);
      InputFile file = new InputFile(path, raw);
      if (file.head.isEmpty()) {
        throw new FileException(path, "the file is empty");
      }
      return file;
    } catch (IOException e) {
      if (raw != null) {
        raw.close();
      }
      throw FileException.of(path, e);
    }
  }

  public Path path() {
    return path;
  }

  public boolean isPacked() {
    return isPacked;
  }

  /** The unpacked content, unbuffered. */
  public InputStream stream() {
    return stream;
  }

  /** The first bytes of the content, one character each, for telling formats apart. */
  public String head() {
    return head;
  }

  /** Whether the content starts with the byte-order mark of UTF-16. */
  boolean isUtf16() {
    return head.startsWith("\377\376") || head.startsWith("\376\377");
  }

  /** The share of the file that has been read, from 0 to 1. */
  public double progress() {
    return size == 0 ? 0 : Math.min(1, (double) counted.getCount() / size);
  }

  @Override
  public void close() throws IOException {
    stream.close();
  }

  private static String peek(PushbackInputStream in) throws IOException {
    byte[] bytes = in.readNBytes(HEAD_BYTES);
    in.unread(bytes);
    return new String(bytes, ISO_8859_1);
  }

  /** A class of its own, so that the library loads only when it is needed. */
  private static final class Bzip2 {
    static InputStream unpack(InputStream packed) throws IOException {
      return new BZip2CompressorInputStream(new BufferedInputStream(packed, BUFFER_BYTES), true);
    }
  }
}
