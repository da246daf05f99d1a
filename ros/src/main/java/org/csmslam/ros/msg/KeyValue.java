package org.csmslam.ros.msg;

/** diagnostic_msgs/KeyValue: one labelled figure. */
public record KeyValue(String key, String value) {

  public static final MessageType<KeyValue> TYPE =
      new MessageType<>(
          "diagnostic_msgs/KeyValue",
          """
          string key
          string value
          """,
          in -> new KeyValue(in.string(), in.string()),
          (out, m) -> out.string(m.key).string(m.value));
}
