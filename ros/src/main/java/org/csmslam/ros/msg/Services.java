package org.csmslam.ros.msg;

/** The service types that other packages define. */
public final class Services {
  public static final ServiceType<Empty, Outcome> TRIGGER =
      new ServiceType<>("std_srvs/Trigger", Empty.TYPE, Outcome.TYPE);

  public static final ServiceType<Boolean, Outcome> SET_BOOL =
      new ServiceType<>(
          "std_srvs/SetBool",
          new MessageType<>(
              "std_srvs/SetBoolRequest", "bool data", WireReader::bool, WireWriter::bool),
          Outcome.TYPE);

  public static final ServiceType<Empty, OccupancyGrid> GET_MAP =
      new ServiceType<>(
          "nav_msgs/GetMap",
          Empty.TYPE,
          only("nav_msgs/GetMapResponse", OccupancyGrid.TYPE, "map"));

  public static final ServiceType<Pose, Empty> RESET_MAPPING =
      new ServiceType<>(
          "hector_mapping/ResetMapping",
          only("hector_mapping/ResetMappingRequest", Pose.TYPE, "initial_pose"),
          Empty.TYPE);

  private Services() {}

  /** A message with one field, which stands for the whole. */
  private static <T> MessageType<T> only(String name, MessageType<T> type, String field) {
    return new MessageType<>(name, type.name() + " " + field, type::read, type::write, type);
  }
}
