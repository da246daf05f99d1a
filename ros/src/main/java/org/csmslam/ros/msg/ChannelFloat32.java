package org.csmslam.ros.msg;

/** sensor_msgs/ChannelFloat32: one value for each point of a cloud. */
@SuppressWarnings("ArrayRecordComponent") // Arrays are handed over, never copied or compared.
public record ChannelFloat32(String name, float[] values) {

  public static final MessageType<ChannelFloat32> TYPE =
      new MessageType<>(
          "sensor_msgs/ChannelFloat32",
          """
          string name
          float32[] values
          """,
          in -> new ChannelFloat32(in.string(), in.float32Array()),
          (out, m) -> out.string(m.name).float32Array(m.values));
}
