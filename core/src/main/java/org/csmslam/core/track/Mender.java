package org.csmslam.core.track;

import java.util.List;
import java.util.Optional;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.match.Match;
import org.csmslam.core.match.Query;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.scan.Outline;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Tally;
import org.jspecify.annotations.Nullable;

/**
 * Mends the seam where a robot on one growing grid comes back to old ground.
 *
 * <p>After a long way round, tracking is off by some decimetres. That is beyond refinement's reach,
 * so the old walls would be drawn over with a shifted copy. The mender searches the scans of the
 * first visit instead, and bends the new stretch of path to meet them. It knows one stretch at a
 * time and gaps of up to {@link #WINDOW}; anything more is graph SLAM's job.
 */
public final class Mender {
  /** Key scans this far back are old ground. */
  private static final int OLD_KEYS = 40;

  /** After this many key scans away from old ground, the next meeting with it is checked. */
  private static final int AWAY_KEYS = 6;

  /** The first visit is drawn from this many key scans before and after the nearest. */
  private static final int VISIT_KEYS = 20;

  private static final double NEAR_METRES = 6;
  private static final double ON_PATH_METRES = 1.5;
  private static final Span WINDOW = new Span(4, 4, 0.2);
  private static final double CELL_METRES = 0.1;
  private static final double MIN_SCORE = 0.3;
  private static final int RIVAL_CELLS = 5;
  private static final double RIVAL_SHARE = 0.9;
  private static final double MIN_FIT = 0.4;
  private static final double MIN_AGREEMENT = 0.75;

  /** Two key scans must see the same gap, to within this. */
  private static final double AGREE_METRES = 0.1;

  /** Tracking closes a gap smaller than this by itself. */
  private static final double SEAM_METRES = 0.05;

  /** The key scans' new poses, and the grid drawn from them. */
  public record Mended(List<Pose2> poses, Grid grid) {}

  /** The grid of the key scans around {@code middle}, which was at this pose. */
  private record Visit(int middle, Pose2 pose, Grid grid) {}

  private final Easel easel;
  private final double cellMetres;
  private final int mostBentKeys;
  private final ScanMatcher matcher;
  private final Tally tally;
  private final Refiner refiner = new Refiner();

  /** The last key scan that is known to agree with old ground. */
  private int anchor;

  private @Nullable Visit visit;
  private @Nullable Pose2 suspectedGap;
  private int mends;

  /** The mender moves at most the latest {@code mostBentKeys} key scans. */
  public Mender(double cellMetres, int mostBentKeys, ScanMatcher matcher, Tally tally) {
    easel = new Easel(cellMetres);
    this.cellMetres = cellMetres;
    this.mostBentKeys = mostBentKeys;
    this.matcher = matcher;
    this.tally = tally;
  }

  public int mends() {
    return mends;
  }

  /**
   * Takes the next key scan, with the poses and the grid of all key scans up to and including it.
   */
  public Optional<Mended> add(Outline key, List<Pose2> poses, Grid grid) {
    easel.add(key, poses, grid);
    int newest = poses.size() - 1;
    Pose2 pose = poses.get(newest);
    int old = nearestOld(poses);
    if (old < 0) {
      suspectedGap = null;
      return Optional.empty();
    }
    if (newest - anchor < AWAY_KEYS) {
      anchor = poses.get(old).distanceTo(pose) < ON_PATH_METRES ? newest : anchor;
      return Optional.empty();
    }
    long clock = System.nanoTime();

    Optional<Mended> mended =
        find(visitAround(old, poses), key.scan(), pose)
            .flatMap(found -> confirm(poses, old, found));
    tally.book(Tally.Stage.LOOPS, clock);
    return mended;
  }

  private int nearestOld(List<Pose2> poses) {
    Pose2 pose = poses.get(poses.size() - 1);
    int nearest = -1;
    double least = NEAR_METRES;
    for (int key = 0; key < poses.size() - OLD_KEYS; key++) {
      double distance = poses.get(key).distanceTo(pose);
      if (distance < least) {
        least = distance;
        nearest = key;
      }
    }
    return nearest;
  }

  /** The last visit's grid serves again while the robot stays in its middle half. */
  private Grid visitAround(int old, List<Pose2> poses) {
    if (visit == null
        || Math.abs(visit.middle - old) > VISIT_KEYS / 2
        || !visit.pose.equals(poses.get(visit.middle))) {
      Grid grid = easel.drawPart(poses, Math.max(0, old - VISIT_KEYS), old + VISIT_KEYS);
      visit = new Visit(old, poses.get(old), grid);
    }
    return visit.grid;
  }

  /** Where the scan lies in the first visit, if it clearly lies in one place. */
  private Optional<Pose2> find(Grid visit, Scan scan, Pose2 pose) {
    Optional<SearchScan> points =
        SearchScan.of(scan.hits(), cellMetres, SearchScan.coarsening(cellMetres, CELL_METRES));
    if (points.isEmpty()) {
      return Optional.empty();
    }
    SearchScan.Search search = points.get().around(visit, pose, WINDOW);
    return ask(List.of(search.query()))
        .get(0)
        .filter(match -> match.score() >= MIN_SCORE * points.get().fullScore())
        .filter(
            match ->
                ask(Rivals.of(search.query(), match, RIVAL_CELLS, RIVAL_SHARE)).stream()
                    .allMatch(Optional::isEmpty))
        .map(search::poseOf)
        .map(start -> refiner.refine(visit, scan, start, new Prior(start, 0.1, 0.05)))
        .filter(found -> found.fit() >= MIN_FIT && found.agreement() >= MIN_AGREEMENT)
        .map(Alignment::pose);
  }

  private Optional<Mended> confirm(List<Pose2> poses, int old, Pose2 found) {
    Pose2 pose = poses.get(poses.size() - 1);
    Pose2 suspected = suspectedGap;
    suspectedGap = found.times(pose.inverse());
    if (suspected == null || suspected.times(pose).distanceTo(found) > AGREE_METRES) {
      return Optional.empty();
    }
    int fixed = Math.max(Math.max(anchor, old), poses.size() - 1 - mostBentKeys);
    anchor = poses.size() - 1;
    suspectedGap = null;
    if (found.distanceTo(pose) + NEAR_METRES * found.angleTo(pose) < SEAM_METRES) {
      return Optional.empty();
    }
    mends++;
    List<Pose2> bent = Bend.towards(poses, fixed, found);
    return Optional.of(new Mended(bent, easel.drawAll(bent, fixed + 1)));
  }

  private List<Optional<Match>> ask(List<Query> batch) {
    tally.countSearches(batch.size());
    return matcher.match(batch, ScanMatcher.Priority.TRACKING);
  }
}
