package org.csmslam.ros.msg;

import java.util.List;

/** rosgraph_msgs/Log: a line on /rosout. */
public record Log(
    Header header,
    int level,
    String name,
    String msg,
    String file,
    String function,
    int line,
    List<String> topics) {
  public static final int INFO = 2;
  public static final int WARN = 4;
  public static final int ERROR = 8;

  public static final MessageType<Log> TYPE =
      new MessageType<>(
          "rosgraph_msgs/Log",
          """
          byte DEBUG=1
          byte INFO=2
          byte WARN=4
          byte ERROR=8
          byte FATAL=16
          std_msgs/Header header
          byte level
          string name
          string msg
          string file
          string function
          uint32 line
          string[] topics
          """,
          in ->
              new Log(
                  Header.TYPE.read(in),
                  in.uint8(),
                  in.string(),
                  in.string(),
                  in.string(),
                  in.string(),
                  in.int32(),
                  in.list(WireReader::string)),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .uint8(m.level)
                  .string(m.name)
                  .string(m.msg)
                  .string(m.file)
                  .string(m.function)
                  .int32(m.line)
                  .list(m.topics, WireWriter::string),
          Header.TYPE);
}
