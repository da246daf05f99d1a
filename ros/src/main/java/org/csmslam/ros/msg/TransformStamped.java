package org.csmslam.ros.msg;

/** geometry_msgs/TransformStamped: one edge of the tf tree; the header names the parent. */
public record TransformStamped(Header header, String childFrameId, Transform transform) {

  public static final MessageType<TransformStamped> TYPE =
      new MessageType<>(
          "geometry_msgs/TransformStamped",
          """
          std_msgs/Header header
          string child_frame_id
          geometry_msgs/Transform transform
          """,
          in -> new TransformStamped(Header.TYPE.read(in), in.string(), Transform.TYPE.read(in)),
          (out, m) ->
              out.message(Header.TYPE, m.header)
                  .string(m.childFrameId)
                  .message(Transform.TYPE, m.transform),
          Header.TYPE,
          Transform.TYPE);
}
