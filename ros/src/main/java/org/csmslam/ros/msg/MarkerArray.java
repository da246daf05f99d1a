package org.csmslam.ros.msg;

import java.util.List;

/** visualization_msgs/MarkerArray: shapes for rviz to draw. */
public record MarkerArray(List<Marker> markers) {

  public static final MessageType<MarkerArray> TYPE =
      new MessageType<>(
          "visualization_msgs/MarkerArray",
          "visualization_msgs/Marker[] markers",
          in -> new MarkerArray(in.list(Marker.TYPE::read)),
          (out, m) -> out.list(m.markers, Marker.TYPE::write),
          Marker.TYPE);
}
