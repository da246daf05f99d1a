package org.csmslam.graph;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.csmslam.core.geometry.Points;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.match.Match;
import org.csmslam.core.match.Query;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.match.Window;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.PoseGraph.Edge;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.Alignment;
import org.csmslam.core.track.Cloud;
import org.csmslam.core.track.Refiner;
import org.csmslam.core.track.Rivals;
import org.csmslam.core.track.SearchScan;
import org.csmslam.core.track.Span;

/**
 * Looks for the graph's newest node in old submaps, and proposes a loop edge for each clear match.
 */
final class LoopSearch {
  /** Loop searches use cells of at least this size, so that a crop holds a whole submap. */
  private static final double CELL_METRES = 0.1;

  private static final int CLOUD_SCANS = 8;
  private static final double MIN_SCORE = 0.35;

  /** A match is ambiguous if another, this far off, scores this share of it. */
  private static final double RIVAL_METRES = 0.6;

  private static final double RIVAL_SHARE = 0.9;

  /** A match this far from the expected pose is a leap, and takes more proof. */
  private static final double LEAP_METRES = 1;

  /**
   * A leap must have no rival this near, even outside the window. A place that repeats along an
   * aisle is likely to repeat in the next aisle too.
   */
  private static final double REPEAT_METRES = 4;

  /** The map must object to this much less of the scan after a leap than at the expected pose. */
  private static final double LEAP_RELIEF = 0.15;

  /** Within this reach refinement finds the pose with no search. */
  private static final double BASIN_METRES = 0.15;

  private static final double MIN_FIT = 0.4;
  private static final double MIN_AGREEMENT = 0.7;

  /** What a submap is itself distorted by. */
  private static final double FLOOR_METRES = 0.01;

  private static final double FLOOR_RADIANS = 0.002;

  /**
   * A loop edge and the search that it came from.
   *
   * @param agreement of the scan with the submap
   * @param deviations how far the edge is from what the graph expected
   */
  record Proposal(Edge edge, LoopCandidate candidate, double agreement, double deviations) {}

  private record Attempt(LoopCandidate candidate, SearchScan.Search search) {}

  private final Graph graph;
  private final SubmapCache cache;
  private final ScanMatcher matcher;
  private final Tally tally;
  private final double cellMetres;
  private final Refiner refiner = new Refiner();

  LoopSearch(Graph graph, SubmapCache cache, ScanMatcher matcher, Tally tally, double cellMetres) {
    this.graph = graph;
    this.cache = cache;
    this.matcher = matcher;
    this.tally = tally;
    this.cellMetres = cellMetres;
  }

  List<Proposal> propose(List<LoopCandidate> candidates) {
    List<Proposal> proposals = new ArrayList<>();
    List<Attempt> attempts = new ArrayList<>();
    Map<Integer, Optional<SearchScan>> clouds = new HashMap<>();
    for (LoopCandidate candidate : candidates) {
      if (candidate.reachMetres() <= BASIN_METRES) {
        verify(candidate, candidate.centre()).ifPresent(proposals::add);
        continue;
      }
      int coarsening = coarsening(candidate.span());
      clouds
          .computeIfAbsent(coarsening, this::recentCloud)
          .flatMap(
              cloud ->
                  cloud.in(
                      cache.crop(candidate.submap(), coarsening),
                      candidate.centre(),
                      candidate.span(),
                      MIN_SCORE))
          .ifPresent(search -> attempts.add(new Attempt(candidate, search)));
    }
    List<Optional<Match>> matches = ask(attempts.stream().map(a -> a.search.query()).toList());
    for (int i = 0; i < attempts.size(); i++) {
      Attempt attempt = attempts.get(i);
      // Rivals come first: verifying needs the submap's grid, which may have to be drawn again.
      matches
          .get(i)
          .filter(match -> isUnique(attempt, match))
          .flatMap(match -> verify(attempt.candidate, sharpen(attempt, match)))
          .ifPresent(proposals::add);
    }
    return proposals;
  }

  /** The finest cells at which the window fits the matcher with room to spare. */
  private int coarsening(Span span) {
    double fitting = Math.max(span.metresX(), span.metresY()) / (0.5 * Window.MAX_SIDE);
    return SearchScan.coarsening(cellMetres, Math.max(CELL_METRES, fitting));
  }

  private Optional<SearchScan> recentCloud(int coarsening) {
    int newest = graph.size() - 1;
    int oldest = Math.max(graph.firstOfTrack(newest), newest - CLOUD_SCANS);
    Cloud cloud = new Cloud(2 * cellMetres * (1 << coarsening));
    for (int node = newest; node >= oldest; node -= 2) {
      cloud.add(
          graph.keys.get(node).outline().scan().hits(),
          graph.trackFromBase(node).relativeTo(graph.trackFromBase(newest)));
    }
    return SearchScan.of(cloud.points(), cellMetres, coarsening);
  }

  /**
   * Follows a match on very coarse cells with a search on the grid's own, into refinement's reach.
   */
  private Pose2 sharpen(Attempt attempt, Match match) {
    Pose2 rough = attempt.search.poseOf(match);
    double coarseMetres = attempt.search.place().cellMetres();
    if (coarseMetres <= 1.5 * CELL_METRES) {
      return rough;
    }
    Points hits = graph.keys.get(graph.size() - 1).outline().scan().hits();
    Span span = new Span(3 * coarseMetres, 3 * coarseMetres, 0.5 * coarseMetres);
    return SearchScan.of(hits, cellMetres, 0)
        .map(scan -> scan.around(cache.grid(attempt.candidate.submap()), rough, span))
        .flatMap(search -> ask(List.of(search.query())).get(0).map(search::poseOf))
        .orElse(rough);
  }

  private boolean isUnique(Attempt attempt, Match match) {
    if (attempt.candidate.isSure()) {
      return true;
    }
    double searchCellMetres = attempt.search.place().cellMetres();
    int clearCells = (int) Math.max(3, RIVAL_METRES / searchCellMetres);
    boolean leap = isLeap(attempt.candidate, attempt.search.poseOf(match));
    Query query =
        Rivals.widened(
            attempt.search.query(), match, leap ? (int) (REPEAT_METRES / searchCellMetres) : 0);
    return ask(Rivals.of(query, match, clearCells, RIVAL_SHARE)).stream()
        .allMatch(Optional::isEmpty);
  }

  /** Refines the newest scan in the submap; if it fits, ties it to the submap's nearest node. */
  private Optional<Proposal> verify(LoopCandidate candidate, Pose2 start) {
    int newest = graph.size() - 1;
    Scan scan = graph.keys.get(newest).outline().scan();
    Grid grid = cache.grid(candidate.submap());
    Alignment found = refiner.refineNear(grid, scan, start);
    if (found.fit() < MIN_FIT || found.agreement() < MIN_AGREEMENT) {
      return Optional.empty();
    }
    if (!candidate.isSure() && isContested(grid, scan, candidate, found)) {
      return Optional.empty();
    }
    int nearest = graph.nearestOnTrack(found.pose(), candidate.submap());
    Symmetric3 floor =
        Symmetric3.diagonal(
            FLOOR_METRES * FLOOR_METRES,
            FLOOR_METRES * FLOOR_METRES,
            FLOOR_RADIANS * FLOOR_RADIANS);
    Symmetric3 covariance = found.scanCovariance().plus(floor);
    Pose2 measured = found.pose().relativeTo(graph.trackFromBase(nearest));
    Edge edge =
        new Edge(
            nearest, newest, measured, covariance.inverse().rotated(-found.pose().yaw()), true);
    return Optional.of(
        new Proposal(edge, candidate, found.agreement(), candidate.deviationsTo(found.pose())));
  }

  /**
   * Whether the map objects to the match no less than to where the graph expects the robot. The
   * search likes a large overlap, so it passes over a true pose that only borders on the submap.
   */
  private boolean isContested(Grid grid, Scan scan, LoopCandidate candidate, Alignment found) {

    double relief = isLeap(candidate, found.pose()) ? LEAP_RELIEF : 0;
    Alignment staying = refiner.refineNear(grid, scan, candidate.expected());
    return staying.pose().distanceTo(found.pose()) > 2 * BASIN_METRES
        && staying.fit() >= MIN_FIT / 2
        && staying.objections(grid, scan) <= found.objections(grid, scan) + relief;
  }

  private static boolean isLeap(LoopCandidate candidate, Pose2 found) {
    return found.distanceTo(candidate.expected()) > LEAP_METRES;
  }

  private List<Optional<Match>> ask(List<Query> batch) {
    tally.countSearches(batch.size());
    return batch.isEmpty() ? List.of() : matcher.match(batch, ScanMatcher.Priority.BACKGROUND);
  }
}
