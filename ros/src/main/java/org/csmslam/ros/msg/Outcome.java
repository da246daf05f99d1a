package org.csmslam.ros.msg;

/** std_srvs/TriggerResponse: whether a request was carried out, and a line for the user. */
public record Outcome(boolean success, String message) {

  public static final MessageType<Outcome> TYPE =
      new MessageType<>(
          "std_srvs/TriggerResponse",
          """
          bool success
          string message
          """,
          in -> new Outcome(in.bool(), in.string()),
          (out, m) -> out.bool(m.success).string(m.message));
}
