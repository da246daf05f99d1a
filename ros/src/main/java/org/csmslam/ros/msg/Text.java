package org.csmslam.ros.msg;

/** std_msgs/String: a text. */
public record Text(String data) {

  public static final MessageType<Text> TYPE =
      new MessageType<>(
          "std_msgs/String",
          "string data",
          in -> new Text(in.string()),
          (out, m) -> out.string(m.data));
}
