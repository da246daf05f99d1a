package org.csmslam.fpga.node;

import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import org.csmslam.core.match.CpuMatcher;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.settings.Setting;
import org.csmslam.core.settings.Settings;
import org.csmslam.ros.Node;
import org.csmslam.ros.NodeProgram;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.match.MatchBatch;
import org.csmslam.ros.msg.DiagnosticArray;
import org.csmslam.ros.msg.DiagnosticStatus;
import org.csmslam.ros.msg.Header;

/** csm_fpga_node: offers one matcher to any number of SLAM nodes, as the service ~match. */
public final class BridgeNode implements NodeProgram {
  private static final Setting<String> BACKEND =
      Setting.choice("backend", List.of("cpu"), "What searches.");
  private static final Setting<Integer> THREADS =
      Setting.whole("threads", 0, 0, 256, "Threads for a batch on the CPU; 0 is one a processor.");
  private static final Setting<Integer> STORE_MEGABYTES =
      Setting.whole("store_megabytes", 8, 0, 4096, "Memory for crops and scans that clients sent.");

  /** The node's private parameters. */
  public static List<Setting<?>> settings() {
    return List.of(BACKEND, THREADS, STORE_MEGABYTES);
  }

  @Override
  public String defaultName() {
    return "csm_fpga_node";
  }

  @Override
  public AutoCloseable start(Node node) {
    Settings settings = Settings.parse(settings(), node.parameters().in("~"));
    String backend = settings.get(BACKEND);
    int threads = settings.get(THREADS);
    ScanMatcher matcher =
        new CpuMatcher(threads == 0 ? Runtime.getRuntime().availableProcessors() : threads);
    MatchService service =
        new MatchService(matcher, backend, (long) settings.get(STORE_MEGABYTES) << 20);
    node.serve("~match", MatchBatch.TYPE, service);
    node.log().info("serving " + node.resolve("~match") + " on the " + backend + " back end");

    Publisher<DiagnosticArray> diagnostics =
        node.advertise("/diagnostics", DiagnosticArray.TYPE, 1, false);
    ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
    Runnable report =
        () -> {
          DiagnosticStatus status =
              new DiagnosticStatus(
                  DiagnosticStatus.OK, node.name(), "serving", backend, service.figures());
          diagnostics.publish(
              new DiagnosticArray(new Header(node.nowNanos(), ""), List.of(status)));
        };
    Future<?> reports = timer.scheduleWithFixedDelay(report, 0, 1, TimeUnit.SECONDS);
    return () -> {
      reports.cancel(false);
      timer.shutdown();
      matcher.close();
    };
  }
}
