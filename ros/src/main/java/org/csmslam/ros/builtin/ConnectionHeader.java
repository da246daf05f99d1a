package org.csmslam.ros.builtin;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.primitives.Ints;
import java.io.ByteArrayOutputStream;
import java.net.ProtocolException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Map;
import org.csmslam.ros.msg.MessageType;

/** The fields that each end of a TCPROS connection sends first. */
final class ConnectionHeader {
  static final int MAX_BYTES = 256 << 10;

  private ConnectionHeader() {}

  /** What both ends of a topic say, and one flag: {@code latching} or {@code tcp_nodelay}. */
  static Map<String, String> ofTopic(
      String node, String topic, MessageType<?> type, String flag, boolean set) {
    return Map.of(
        "callerid",
        node,
        "topic",
        topic,
        "type",
        type.name(),
        "md5sum",
        type.md5(),
        "message_definition",
        type.definition(),
        flag,
        set ? "1" : "0");
  }

  static byte[] encode(Map<String, String> fields) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    fields.forEach(
        (name, value) -> {
          byte[] field = (name + "=" + value).getBytes(UTF_8);
          bytes.writeBytes(Ints.toByteArray(Integer.reverseBytes(field.length)));
          bytes.writeBytes(field);
        });
    return bytes.toByteArray();
  }

  static Map<String, String> decode(byte[] header) throws ProtocolException {
    Map<String, String> fields = new HashMap<>();
    ByteBuffer bytes = ByteBuffer.wrap(header).order(ByteOrder.LITTLE_ENDIAN);
    while (bytes.hasRemaining()) {
      int length = bytes.remaining() < 4 ? -1 : bytes.getInt();
      if (length < 0 || length > bytes.remaining()) {
        throw new ProtocolException("a field overruns the connection header");
      }
      String field = new String(header, bytes.position(), length, UTF_8);
      bytes.position(bytes.position() + length);
      int equals = field.indexOf('=');
      if (equals < 0) {
        throw new ProtocolException("a field of the connection header has no '='");
      }
      fields.put(field.substring(0, equals), field.substring(equals + 1));
    }
    return fields;
  }

  /** Whether the peer's type is ours, or it takes any. */
  static boolean accepts(Map<String, String> header, String md5) {
    String theirs = header.getOrDefault("md5sum", "");
    return theirs.equals(md5) || theirs.equals("*");
  }
}
