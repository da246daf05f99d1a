package org.csmslam.ros.msg;

import java.util.List;

/** sensor_msgs/MultiEchoLaserScan: one sweep with several returns for each beam. */
public record MultiEchoLaserScan(
    Header header,
    float angleMin,
    float angleMax,
    float angleIncrement,
    float timeIncrement,
    float scanTime,
    float rangeMin,
    float rangeMax,
    List<LaserEcho> ranges,
    List<LaserEcho> intensities) {

  public static final MessageType<MultiEchoLaserScan> TYPE =
      new MessageType<>(
          "sensor_msgs/MultiEchoLaserScan",
          """
          std_msgs/Header header
          float32 angle_min
          float32 angle_max
          float32 angle_increment
          float32 time_increment
          float32 scan_time
          float32 range_min
          float32 range_max
          sensor_msgs/LaserEcho[] ranges
          sensor_msgs/LaserEcho[] intensities
          """,
          in ->
              new MultiEchoLaserScan(
                  Header.TYPE.read(in),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.list(LaserEcho.TYPE::read),
                  in.list(LaserEcho.TYPE::read)),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .float32(m.angleMin)
                  .float32(m.angleMax)
                  .float32(m.angleIncrement)
                  .float32(m.timeIncrement)
                  .float32(m.scanTime)
                  .float32(m.rangeMin)
                  .float32(m.rangeMax)
                  .list(m.ranges, LaserEcho.TYPE::write)
                  .list(m.intensities, LaserEcho.TYPE::write),
          Header.TYPE,
          LaserEcho.TYPE);
}
