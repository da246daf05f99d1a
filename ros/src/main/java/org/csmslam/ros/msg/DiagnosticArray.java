package org.csmslam.ros.msg;

import java.util.List;

/** diagnostic_msgs/DiagnosticArray: a report on /diagnostics. */
public record DiagnosticArray(Header header, List<DiagnosticStatus> status) {

  public static final MessageType<DiagnosticArray> TYPE =
      new MessageType<>(
          "diagnostic_msgs/DiagnosticArray",
          """
          std_msgs/Header header
          diagnostic_msgs/DiagnosticStatus[] status
          """,
          in -> new DiagnosticArray(Header.TYPE.read(in), in.list(DiagnosticStatus.TYPE::read)),
          (out, m) ->
              out.message(Header.TYPE, m.header).list(m.status, DiagnosticStatus.TYPE::write),
          Header.TYPE,
          DiagnosticStatus.TYPE);
}
