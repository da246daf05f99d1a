package org.csmslam.ros.msg;

import java.util.List;

/**
 * tf2_msgs/TFMessage: edges of the tf tree. The older tf/tfMessage has the same bytes and MD5 sum.
 */
public record TfMessage(List<TransformStamped> transforms) {

  public static final MessageType<TfMessage> TYPE =
      new MessageType<>(
          "tf2_msgs/TFMessage",
          "geometry_msgs/TransformStamped[] transforms",
          in -> new TfMessage(in.list(TransformStamped.TYPE::read)),
          (out, m) -> out.list(m.transforms, TransformStamped.TYPE::write),
          TransformStamped.TYPE);
}
