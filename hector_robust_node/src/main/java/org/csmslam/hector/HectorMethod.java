package org.csmslam.hector;

import java.util.List;
import org.csmslam.core.settings.Setting;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.core.track.TrackingOptions;

/** Robustified Hector SLAM: the lightest method. It closes no loops. */
public final class HectorMethod implements SlamMethod {
  @Override
  public String name() {
    return "hector";
  }

  @Override
  public List<Setting<?>> settings() {
    return TrackingOptions.SETTINGS;
  }

  @Override
  public Slam start(Settings settings, SlamContext context) {
    return new RobustHector(TrackingOptions.from(settings), context);
  }
}
