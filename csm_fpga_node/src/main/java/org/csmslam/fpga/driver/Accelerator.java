package org.csmslam.fpga.driver;

import java.io.IOException;
import java.util.List;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.settings.Setting;
import org.csmslam.core.settings.Settings;

/** The scan matcher on the CSM cores: real ones (back end fpga) or Verilated ones (sim). */
public interface Accelerator extends ScanMatcher {
  /** The settings that {@link #open} reads. */
  static List<Setting<?>> settings() {
    return List.of();
  }

  /**
   * Starts the cores and proves each with a known-answer test.
   *
   * @param backend "sim" or "fpga"
   * @param fallback answers what the cores fail to; it is closed with the accelerator, or at once
   *     if that cannot start
   * @throws IOException if the back end cannot start; the message says why and how to mend it
   */
  static Accelerator open(String backend, Settings settings, ScanMatcher fallback)
      throws IOException {
    fallback.close();
    throw new IOException("this build has no " + backend + " back end");
  }

  /** The state now. It is quick and never waits for a core. */
  Health health();
}
