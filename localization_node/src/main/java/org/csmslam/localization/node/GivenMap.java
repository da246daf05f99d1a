package org.csmslam.localization.node;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.settings.Setting;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.localization.LocalizationMethod;
import org.jspecify.annotations.Nullable;

/** Localisation on whichever map was given last, from a file or from a topic. */
final class GivenMap implements SlamMethod {
  private final CountDownLatch given = new CountDownLatch(1);
  private volatile @Nullable OccupancyMap map;

  @Override
  public String name() {
    return "localize";
  }

  @Override
  public List<Setting<?>> settings() {
    return LocalizationMethod.SETTINGS;
  }

  @Override
  public Slam start(Settings settings, SlamContext context) {
    return new LocalizationMethod(requireNonNull(map)).start(settings, context);
  }

  /** Takes a map. False if it is the present one, which some publishers repeat on a timer. */
  boolean set(OccupancyMap next) {
    OccupancyMap present = map;
    if (present != null
        && present.width() == next.width()
        && present.cellMetres() == next.cellMetres()
        && present.mapFromCorner().equals(next.mapFromCorner())
        && present.cells().equals(next.cells())) {
      return false;
    }
    map = next;
    given.countDown();
    return true;
  }

  boolean await(Duration limit) throws InterruptedException {
    return given.await(limit.toNanos(), TimeUnit.NANOSECONDS);
  }
}
