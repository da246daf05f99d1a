package org.csmslam.ros.msg;

/** nav_msgs/MapMetaData: a grid's size and place; the origin is the outer corner of cell (0, 0). */
public record MapMetaData(
    long mapLoadTimeNanos, float resolution, int width, int height, Pose origin) {

  public static final MessageType<MapMetaData> TYPE =
      new MessageType<>(
          "nav_msgs/MapMetaData",
          """
          time map_load_time
          float32 resolution
          uint32 width
          uint32 height
          geometry_msgs/Pose origin
          """,
          in ->
              new MapMetaData(in.time(), in.float32(), in.int32(), in.int32(), Pose.TYPE.read(in)),
          (out, m) ->
              out.time(m.mapLoadTimeNanos)
                  .float32(m.resolution)
                  .int32(m.width)
                  .int32(m.height)
                  .message(Pose.TYPE, m.origin),
          Pose.TYPE);
}
