package org.csmslam.ros.msg;

/** sensor_msgs/LaserEcho: the returns of one beam. */
@SuppressWarnings("ArrayRecordComponent") // Arrays are handed over, never copied or compared.
public record LaserEcho(float[] echoes) {

  public static final MessageType<LaserEcho> TYPE =
      new MessageType<>(
          "sensor_msgs/LaserEcho",
          "float32[] echoes",
          in -> new LaserEcho(in.float32Array()),
          (out, m) -> out.float32Array(m.echoes));
}
