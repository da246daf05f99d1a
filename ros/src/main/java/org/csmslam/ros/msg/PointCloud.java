package org.csmslam.ros.msg;

import java.util.List;

/** sensor_msgs/PointCloud: points in one frame. */
public record PointCloud(Header header, List<Point32> points, List<ChannelFloat32> channels) {

  public static final MessageType<PointCloud> TYPE =
      new MessageType<>(
          "sensor_msgs/PointCloud",
          """
          std_msgs/Header header
          geometry_msgs/Point32[] points
          sensor_msgs/ChannelFloat32[] channels
          """,
          in ->
              new PointCloud(
                  Header.TYPE.read(in),
                  in.list(Point32.TYPE::read),
                  in.list(ChannelFloat32.TYPE::read)),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .list(m.points, Point32.TYPE::write)
                  .list(m.channels, ChannelFloat32.TYPE::write),
          Header.TYPE,
          Point32.TYPE,
          ChannelFloat32.TYPE);
}
