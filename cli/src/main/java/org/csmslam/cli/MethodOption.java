package org.csmslam.cli;

import org.csmslam.core.settings.Setting;
import org.csmslam.core.slam.SlamMethod;
import picocli.CommandLine.Option;

/** The choice of a SLAM method. */
final class MethodOption {
  @Option(
      names = "--method",
      paramLabel = "METHOD",
      completionCandidates = Methods.class,
      description = "One of ${COMPLETION-CANDIDATES} (default: ${DEFAULT-VALUE}).")
  private String name = Methods.ALL.get(0).name();

  SlamMethod method() {
    return Methods.named(Setting.choice("--method", Methods.names(), "").parse(name)).orElseThrow();
  }
}
