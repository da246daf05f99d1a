package org.csmslam.cli;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.csmslam.core.input.InputSettings;
import org.csmslam.core.match.CpuMatcher;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.settings.Setting;
import org.csmslam.core.settings.SettingException;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.formats.file.FileException;
import org.csmslam.formats.file.YamlFile;
import org.csmslam.fpga.driver.Accelerator;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that runs a method: what it runs on, and its settings. */
final class MappingOptions {
  private static final Setting<String> BACKEND =
      Setting.choice("--backend", List.of("cpu", "sim", "fpga"), "");
  private static final Setting<Integer> THREADS = Setting.whole("--threads", 1, 1, 256, "");

  @Option(
      names = "--backend",
      paramLabel = "cpu|sim|fpga",
      description = "Where to search: the CPU (default), the simulated FPGA core, or the board's.")
  private String backend = "cpu";

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "For random numbers (default: 1). One input and seed give one result.")
  private long seed = 1;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Default: the number of cores. It never changes the result.")
  private int threads = Math.min(Runtime.getRuntime().availableProcessors(), 256);

  @Option(names = "--no-odometry", description = "Use the scans alone.")
  private boolean noOdometry;

  @Option(names = "--config", paramLabel = "FILE.yaml", description = "Settings, as 'name: value'.")
  private @Nullable Path config;

  @Option(
      names = "--set",
      paramLabel = "NAME=VALUE",
      description = "One setting; it overrides --config. docs/settings.md lists them.")
  private Map<String, String> assignments = new LinkedHashMap<>();

  String backend() {
    return BACKEND.parse(backend);
  }

  long seed() {
    return seed;
  }

  int threads() {
    return THREADS.parse(threads);
  }

  /** The settings that have an effect on this run. */
  List<Setting<?>> settingsInUse(SlamMethod method) {
    List<Setting<?>> settings = new ArrayList<>(InputSettings.ALL);
    settings.addAll(method.settings());
    if (!backend().equals("cpu")) {
      settings.addAll(Accelerator.settings());
    }
    return settings;
  }

  /**
   * The user's settings.
   *
   * @throws SettingException for a wrong option; a wrong file is an IOException
   */
  Settings settings(SlamMethod method, Terminal terminal) throws IOException {
    List<Setting<?>> inUse = settingsInUse(method);
    Map<String, String> values = new LinkedHashMap<>();
    if (config != null) {
      YamlFile file = YamlFile.read(config);
      for (String key : file.keys()) {
        values.put(key, file.text(key));
      }
      try {
        Settings.parse(known(inUse), values);
      } catch (SettingException e) {
        throw new FileException(config, String.valueOf(e.getMessage()));
      }
    }
    values.putAll(assignments);
    if (noOdometry) {
      values.put(InputSettings.USE_ODOMETRY.name(), "false");
    }
    if (values.isEmpty()) {
      return Settings.DEFAULTS;
    }
    Settings settings = Settings.parse(known(inUse), values);
    inUse.forEach(setting -> values.remove(setting.name()));
    if (!values.isEmpty()) {
      terminal.warn("no effect on this run: " + String.join(", ", values.keySet()));
    }
    return settings;
  }

  ScanMatcher openMatcher(Settings settings) throws IOException {
    ScanMatcher cpu = new CpuMatcher(threads());
    return backend().equals("cpu") ? cpu : Accelerator.open(backend(), settings, cpu);
  }

  /** One file may serve several methods and the nodes, so their settings are no mistake. */
  private static List<Setting<?>> known(List<Setting<?>> inUse) {
    List<Setting<?>> known = new ArrayList<>(Accelerator.settings());
    Methods.ALL.forEach(method -> known.addAll(method.settings()));
    // Where two share a name, the later one counts.
    known.addAll(inUse);
    return known;
  }
}
