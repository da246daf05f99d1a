package org.csmslam.node;

import static com.google.common.base.Preconditions.checkState;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CopyOnWriteArrayList;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.input.InputSettings;
import org.csmslam.core.input.ScanAssembler;
import org.csmslam.core.input.SensorEvent;
import org.csmslam.core.input.Sweep;
import org.csmslam.core.match.CpuMatcher;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.SlamMethod;
import org.csmslam.core.slam.Statistics;
import org.csmslam.node.bridge.BridgeMatcher;
import org.csmslam.ros.Node;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.ServiceException;
import org.csmslam.ros.msg.DiagnosticArray;
import org.csmslam.ros.msg.DiagnosticStatus;
import org.csmslam.ros.msg.Header;
import org.csmslam.ros.msg.KeyValue;
import org.csmslam.ros.msg.Odometry;
import org.csmslam.ros.msg.Outcome;
import org.csmslam.ros.msg.PoseWithCovariance;
import org.csmslam.ros.msg.PoseWithCovarianceStamped;
import org.csmslam.ros.msg.Services;

/** A running SLAM node: its parts, wired together. A node class adds its own outputs through it. */
public final class Session implements AutoCloseable {
  /** Hears of each scan that has a pose, on the tracking thread, where it may read the method. */
  public interface PoseListener {
    void located(Scan scan, Odometry odometry, Slam slam);
  }

  /** The key on /diagnostics of the count of messages on the scan topics. */
  public static final String SCANS_RECEIVED = "scans received";

  private static final double MAX_START_METRES = 2e7;

  /** A map must span the old and the new pose, so a wild hint would blow it up. */
  private static final double MAX_HINT_METRES = 200;

  private final Node node;
  private final Settings settings;
  private final String mapFrame;
  private final String baseFrame;
  private final Health health;
  private final ScanQueue queue;
  private final Input input;
  private final ScanMatcher matcher;
  private final Mapper mapper;
  private final TransformOutput transforms;
  private final MapOutput maps;
  private final MapSaver saver;
  private final Timers timers;
  private final Velocity velocity = new Velocity();
  private final Publisher<Odometry> poses;
  private final Publisher<DiagnosticArray> diagnostics;
  private final List<PoseListener> listeners = new CopyOnWriteArrayList<>();
  private final List<ScanTopic> scanTopics = new ArrayList<>();

  Session(Node node, Settings settings, SlamMethod method) {
    this.node = node;
    this.settings = settings;
    mapFrame = NodeSettings.frame(settings, NodeSettings.MAP_FRAME);
    baseFrame = NodeSettings.frame(settings, InputSettings.BASE_FRAME);
    health = new Health(node.log());
    timers = new Timers(health::failed);
    queue = new ScanQueue(NodeSettings.nanos(settings, NodeSettings.MAX_SCAN_DELAY));
    input = new Input(settings, node.log(), queue);
    int asked = settings.get(NodeSettings.THREADS);
    int threads = asked == 0 ? Runtime.getRuntime().availableProcessors() : asked;
    ScanMatcher own = new CpuMatcher(threads);
    matcher =
        NodeSettings.usesBridge(settings)
            ? new BridgeMatcher(node, settings.get(NodeSettings.BRIDGE), own)
            : own;
    SlamContext context = new SlamContext(matcher, settings.get(NodeSettings.SEED), threads, true);
    mapper =
        new Mapper(
            () -> method.start(settings, context), input, queue, this::tracked, health::failed);
    poses = node.advertise("slam_odom", Odometry.TYPE, ScanQueue.MAX_SCANS, false);
    diagnostics = node.advertise("/diagnostics", DiagnosticArray.TYPE, 10, false);
    transforms = new TransformOutput(node, settings, true);
    maps = new MapOutput(node, settings, mapper);
    saver = new MapSaver(NodeSettings.saveFolder(settings), maps, node.log());
  }

  /** Offers the services, and subscribes to the scans last, when all is ready for them. */
  void start() {
    mapper.start();
    input.subscribeToTransforms(node);
    node.subscribe("initialpose", PoseWithCovarianceStamped.TYPE, 2, this::takeHint);
    node.serve(
        "dynamic_map",
        Services.GET_MAP,
        request ->
            maps.refresh()
                .map(drawing -> Messages.grid(drawing.header(), drawing.map()))
                .orElseThrow(() -> new ServiceException("there is no map yet")));
    node.serve("reset_map", Services.TRIGGER, request -> reset());
    node.serve("pause_mapping", Services.SET_BOOL, this::pause);
    node.serve("finish_mapping", Services.TRIGGER, request -> finish());
    node.serve("save_map", Services.TRIGGER, request -> saver.save(MapSaver.DEFAULT_NAME));
    node.serve("save_map_as", MapSaver.SERVICE, saver::save);
    for (String topic : NodeSettings.names(settings, NodeSettings.SCAN_TOPIC)) {
      scanTopics.add(
          new ScanTopic(node, topic, settings.get(NodeSettings.THROTTLE_SCANS), this::received));
    }
    timers.every(transforms.tickPeriod(), "transform", transforms::tick);
    timers.every(Duration.ofMillis(100), "input", input::advance);
    timers.every(Duration.ofMillis(100), "map", maps::tick);
    timers.every(Duration.ofSeconds(1), "diagnostics", this::report);
  }

  /** The name of a node's status on /diagnostics, in the form that diagnostic_aggregator groups. */
  public static String statusName(String node) {
    return node.substring(1) + ": slam";
  }

  public Node node() {
    return node;
  }

  public Settings settings() {
    return settings;
  }

  public void addListener(PoseListener listener) {
    listeners.add(listener);
  }

  /** Sends a further transform from the map frame. */
  public void sendTransform(long stampNanos, String child, Pose2 mapFromChild) {
    transforms.send(stampNanos, child, mapFromChild);
  }

  /** Forgets the map and all that was received, but for static transforms. A pause stays. */
  public Outcome reset() {
    return reset(() -> {});
  }

  /** Resets, puts the robot at a pose and ends a pause. */
  public void restartAt(Pose2 mapFromBase) throws ServiceException {
    if (!isPlausible(mapFromBase)) {
      throw new ServiceException("the pose is not finite, or not on Earth");
    }
    reset(
        () -> {
          mapper.setPose(mapFromBase, present -> true);
          input.setPaused(false);
        });
  }

  @Override
  public void close() {
    timers.close();
    mapper.stop();
    try (matcher;
        mapper) {
      if (settings.get(NodeSettings.SAVE_ON_EXIT) && maps.refresh().isPresent()) {
        mapper.finish();
        checkState(
            saver.isSaved() || saver.save(MapSaver.DEFAULT_NAME).success(),
            "ending without a saved map");
      }
    }
  }

  private Outcome reset(Runnable meanwhile) {
    mapper.reset(
        () -> {
          velocity.reset();
          transforms.reset();
          health.reset();
          meanwhile.run();
        });
    maps.refresh();
    node.log().info("the map was reset");
    return new Outcome(true, "the map was reset");
  }

  private Outcome pause(boolean paused) {
    if (!mapper.setPaused(paused)) {
      return new Outcome(false, "the map is finished; reset_map starts a new one");
    }
    maps.refresh();
    String message = paused ? "mapping is paused" : "mapping goes on";
    node.log().info(message);
    return new Outcome(true, message);
  }

  private Outcome finish() {
    mapper.finish();
    boolean mapped = maps.refresh().isPresent();
    String message =
        mapped ? "the map is finished: " + health.summary(queue.dropped()) : "no scan was mapped";
    node.log().info(message);
    if (mapped && settings.get(NodeSettings.SAVE_ON_EXIT)) {
      Outcome saved = saver.save(MapSaver.DEFAULT_NAME);
      return saved.success() ? new Outcome(true, message + "; " + saved.message()) : saved;
    }
    return new Outcome(mapped, message);
  }

  private void takeHint(PoseWithCovarianceStamped hint) {
    String frame = SensorEvent.frameName(hint.header().frameId());
    Pose2 pose = Messages.planar(hint.pose().pose());
    if (!frame.isEmpty() && !frame.equals(mapFrame)) {
      node.log()
          .warn("ignoring an initial pose in frame '" + frame + "'; give it in '" + mapFrame + "'");
    } else if (isPlausible(pose)
        && mapper.setPose(pose, present -> present.distanceTo(pose) <= MAX_HINT_METRES)) {
      node.log()
          .info(
              String.format(
                  Locale.ROOT,
                  "matching on from x %.2f m, y %.2f m, yaw %.2f rad",
                  pose.x(),
                  pose.y(),
                  pose.yaw()));
    } else {
      node.log()
          .warn(
              "ignoring an initial pose that is not within "
                  + (int) MAX_HINT_METRES
                  + " m of the robot, or came after the map was finished");
    }
  }

  private static boolean isPlausible(Pose2 pose) {
    return pose.isFinite() && pose.length() <= MAX_START_METRES;
  }

  private void received(Sweep sweep) {
    transforms.received(sweep);
    input.accept(sweep);
  }

  private void tracked(Arrival arrival, Estimate estimate, Slam slam) {
    if (estimate.status().hasPose()) {
      long stamp = arrival.scan().stampNanos();
      PoseWithCovariance pose =
          new PoseWithCovariance(
              Messages.pose(estimate.mapFromBase()), Messages.covariance(estimate.covariance()));
      Odometry odometry =
          new Odometry(
              new Header(stamp, mapFrame), baseFrame, pose, velocity.update(stamp, estimate));
      transforms.tracked(arrival, estimate.mapFromBase());
      poses.publish(odometry);
      listeners.forEach(listener -> listener.located(arrival.scan(), odometry, slam));
    }
    health.tracked(arrival, estimate);
  }

  private void report() {
    boolean paused = input.isPaused();
    if (!paused) {
      scanTopics.forEach(topic -> topic.check().ifPresent(health::note));
    }
    ScanAssembler.Counts counts = input.counts();
    long received = scanTopics.stream().mapToLong(ScanTopic::received).sum();
    List<KeyValue> figures =
        List.of(
            Health.whole(SCANS_RECEIVED, received),
            Health.whole("scans skipped", counts.skipped()),
            Health.whole("scans without odometry", counts.withoutOdometry()),
            Health.whole("stamps stepped back", counts.steppedBack()),
            Health.whole("key scans", maps.statistics().map(Statistics::keyScans).orElse(0L)),
            Health.whole("loops", maps.statistics().map(Statistics::loops).orElse(0L)));
    String backend = matcher instanceof BridgeMatcher bridge ? bridge.backend() : "in process";
    String state = paused ? "paused" : received == 0 ? "waiting for scans" : "tracking";
    DiagnosticStatus status =
        health.report(statusName(node.name()), state, backend, queue.dropped(), figures);
    diagnostics.publish(new DiagnosticArray(new Header(node.nowNanos(), ""), List.of(status)));
  }
}
