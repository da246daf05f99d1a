package org.csmslam.ros.msg;

import java.util.List;

/** diagnostic_msgs/DiagnosticStatus: one component's health. */
public record DiagnosticStatus(
    int level, String name, String message, String hardwareId, List<KeyValue> values) {
  public static final int OK = 0;
  public static final int WARN = 1;
  public static final int ERROR = 2;

  public static final MessageType<DiagnosticStatus> TYPE =
      new MessageType<>(
          "diagnostic_msgs/DiagnosticStatus",
          """
          byte OK=0
          byte WARN=1
          byte ERROR=2
          byte STALE=3
          byte level
          string name
          string message
          string hardware_id
          diagnostic_msgs/KeyValue[] values
          """,
          in ->
              new DiagnosticStatus(
                  in.uint8(), in.string(), in.string(), in.string(), in.list(KeyValue.TYPE::read)),
          (out, m) ->
              out.uint8(m.level)
                  .string(m.name)
                  .string(m.message)
                  .string(m.hardwareId)
                  .list(m.values, KeyValue.TYPE::write),
          KeyValue.TYPE);
}
