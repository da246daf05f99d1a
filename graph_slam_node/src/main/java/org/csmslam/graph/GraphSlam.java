package org.csmslam.graph;

import com.google.common.collect.ImmutableList;
import com.google.common.util.concurrent.Futures;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.locate.Finder;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.PoseGraph;
import org.csmslam.core.slam.SavedState;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.Statistics;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.Tracker;
import org.csmslam.core.track.TrackingOptions;
import org.csmslam.core.track.Trail;

/** Graph SLAM: a front end that tracks, and a back end that closes loops behind it. */
final class GraphSlam implements Slam {
  private final TrackingOptions options;
  private final SlamContext context;
  private final Tally tally = new Tally();
  private final GraphView view = new GraphView();
  private final Trail trail;
  private final MapPainter painter;
  private final BackEndThread backEnd;
  private FrontEnd frontEnd;
  private boolean finished;

  /** Goes on from a saved graph, which may be empty. */
  GraphSlam(TrackingOptions options, SlamContext context, GraphState saved) {
    this.options = options;
    this.context = context;
    trail = new Trail(context.live());
    painter = new MapPainter(options.cellMetres());
    saved.keys().forEach(view::add);
    view.apply(new BackEnd.Report(true, saved.graph().nodes(), saved.graph().edges()));
    backEnd =
        new BackEndThread(
            new BackEnd(saved, options.cellMetres(), context.matcher(), tally), view, context);
    frontEnd = newTrack();
  }

  @Override
  public Estimate update(Scan scan) {
    FrontEnd.Result result = frontEnd.update(scan);
    FrontEnd.Node node = result.node();
    if (node != null) {
      backEnd.submit(node);
    }
    Tracker.Step step = result.step();
    if (view.size() == frontEnd.firstNode()) {
      trail.add(step, Trail.NO_KEY, Pose2.IDENTITY);
      return step.estimateAt(step.pose());
    }
    int latest = view.size() - 1;
    trail.add(step, latest, view.key(latest).trackFromBase());
    return step.estimateAt(view.mapFromTrack(latest).times(step.pose()));
  }

  /** Starts a new track there. Loop closures tie it to the rest, and mend a rough pose. */
  @Override
  public void setPose(Pose2 mapFromBase) {
    frontEnd = newTrack();
    frontEnd.startAt(mapFromBase);
  }

  @Override
  public void finish() {
    backEnd.finish();
    finished = true;
  }

  @Override
  public List<StampedPose> trajectory() {
    return trail.poses(view::pose);
  }

  @Override
  public Supplier<OccupancyMap> map() {
    List<KeyScan> keys = view.keys();
    List<Pose2> poses = poses();
    boolean exact = finished || !context.live();
    return () -> painter.draw(keys, poses, exact).toMap();
  }

  @Override
  public Statistics statistics() {
    return tally.statistics(view.loops());
  }

  @Override
  public Optional<PoseGraph> poseGraph() {
    if (context.live()) {
      backEnd.catchUp();
    }
    return Optional.of(view.reported());
  }

  /** Writing it waits for the back end, so that it has every key scan and tracking need not. */
  @Override
  public Optional<SavedState> state() {
    ImmutableList<KeyScan> keys = view.keys();
    Future<PoseGraph> graph = backEnd.snapshot();
    return Optional.of(
        out -> {
          PoseGraph whole = await(graph);
          StateFormat.write(new GraphState(keys.subList(0, whole.nodes().size()), whole), out);
        });
  }

  @Override
  public void close() {
    backEnd.close();
  }

  /** A finder for the map as it is now. */
  Finder finder() {
    Grid grid = painter.draw(view.keys(), poses(), true);
    return new Finder(grid, options, context.matcher(), tally);
  }

  private static PoseGraph await(Future<PoseGraph> graph) throws IOException {
    try {
      return Objects.requireNonNull(Futures.getChecked(graph, IOException.class));
    } catch (CancellationException e) {
      throw new IOException("the map was reset or closed before it could be saved", e);
    }
  }

  private List<Pose2> poses() {
    return IntStream.range(0, view.size()).mapToObj(view::pose).toList();
  }

  private FrontEnd newTrack() {
    return new FrontEnd(options, context.matcher(), tally, view.size());
  }
}
