package org.csmslam.core.slam;

import java.util.List;
import org.csmslam.core.settings.Setting;
import org.csmslam.core.settings.Settings;

/** A SLAM method as the command line and the nodes know it. */
public interface SlamMethod {
  /** The name that {@code --method} takes. */
  String name();

  /** The settings that {@link #start} reads. */
  List<Setting<?>> settings();

  Slam start(Settings settings, SlamContext context);
}
