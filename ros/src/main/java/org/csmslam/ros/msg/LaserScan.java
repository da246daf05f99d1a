package org.csmslam.ros.msg;

/** sensor_msgs/LaserScan: one sweep of a planar lidar. */
@SuppressWarnings("ArrayRecordComponent") // Arrays are handed over, never copied or compared.
public record LaserScan(
    Header header,
    float angleMin,
    float angleMax,
    float angleIncrement,
    float timeIncrement,
    float scanTime,
    float rangeMin,
    float rangeMax,
    float[] ranges,
    float[] intensities) {

  public static final MessageType<LaserScan> TYPE =
      new MessageType<>(
          "sensor_msgs/LaserScan",
          """
          std_msgs/Header header
          float32 angle_min
          float32 angle_max
          float32 angle_increment
          float32 time_increment
          float32 scan_time
          float32 range_min
          float32 range_max
          float32[] ranges
          float32[] intensities
          """,
          in ->
              new LaserScan(
                  Header.TYPE.read(in),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32(),
                  in.float32Array(),
                  in.float32Array()),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .float32(m.angleMin)
                  .float32(m.angleMax)
                  .float32(m.angleIncrement)
                  .float32(m.timeIncrement)
                  .float32(m.scanTime)
                  .float32(m.rangeMin)
                  .float32(m.rangeMax)
                  .float32Array(m.ranges)
                  .float32Array(m.intensities),
          Header.TYPE);
}
