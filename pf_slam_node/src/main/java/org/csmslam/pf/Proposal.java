package org.csmslam.pf;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.match.Match;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.Alignment;
import org.csmslam.core.track.Prior;
import org.csmslam.core.track.Refiner;
import org.csmslam.core.track.SearchScan;
import org.csmslam.core.track.Span;
import org.csmslam.core.track.TrackingOptions;

/**
 * Moves and weighs the particles for one key scan.
 *
 * <p>Matching pulls each particle to the best pose in its own map, which alone would make them all
 * alike. They differ because each has its own idea of the odometry's scale, which decides where
 * walls do not, and because each pose is drawn from its match's covariance. All random numbers are
 * drawn on the calling thread, in the particles' order.
 */
final class Proposal {
  /** The deviation of a particle's stretch, and the share of it that is kept at each key scan. */
  private static final double STRETCH = 0.03;

  private static final double STRETCH_KEPT = 0.998;

  /** The heading has been matched once already, so the particles search only this much of it. */
  private static final double WINDOW_RADIANS = 0.05;

  private static final double PRIOR_METRES = 0.02;
  private static final double PRIOR_RADIANS = 0.01;

  /** Poses are drawn with this share of their match's deviation. */
  private static final double SPREAD = 0.4;

  /**
   * The log-weight of a scan that fits wholly over one that does not at all. It is low, as if a
   * scan were only a few measurements, so that chance does not thin the particles out before a loop
   * does.
   */
  private static final double SHARPNESS = 5;

  /** Unseen ground counts nearly as a fit; otherwise the particles that lag behind would win. */
  private static final double UNKNOWN_FIT = 0.9;

  private final TrackingOptions options;
  private final ScanMatcher matcher;
  private final Workers workers;
  private final Tally tally;
  private final Random random;

  @SuppressWarnings("ThreadLocalUsage") // Scratch space, which should go when the filter does.
  private final ThreadLocal<Refiner> refiners = ThreadLocal.withInitial(Refiner::new);

  Proposal(
      TrackingOptions options, ScanMatcher matcher, Workers workers, Tally tally, Random random) {
    this.options = options;
    this.matcher = matcher;
    this.workers = workers;
    this.tally = tally;
    this.random = random;
  }

  double freshStretch() {
    return STRETCH * random.nextGaussian();
  }

  /** Advances each particle by the tracked motion since the last key scan, and matches it. */
  void apply(List<Particle> particles, Pose2 motion, Scan scan) {
    Pose2[] guesses = new Pose2[particles.size()];
    double[][] noise = new double[particles.size()][];
    for (int i = 0; i < guesses.length; i++) {
      Particle particle = particles.get(i);
      particle.stretch =
          STRETCH_KEPT * particle.stretch
              + Math.sqrt(1 - STRETCH_KEPT * STRETCH_KEPT) * freshStretch();
      double scale = 1 + particle.stretch;
      guesses[i] =
          particle.pose.times(new Pose2(scale * motion.x(), scale * motion.y(), motion.yaw()));
      noise[i] = new double[] {random.nextGaussian(), random.nextGaussian(), random.nextGaussian()};
    }
    Pose2[] found = search(particles, guesses, scan);
    long clock = System.nanoTime();
    workers.forEach(
        guesses.length,
        i -> {
          Particle particle = particles.get(i);
          Alignment best = refine(particle, scan, guesses[i], found[i]);
          particle.logWeight += SHARPNESS * (best.fit() + UNKNOWN_FIT * best.unknown());
          particle.lineage = new Lineage(best.pose(), particle.lineage);
          particle.pose = sample(best.pose(), best.covariance().scaled(SPREAD * SPREAD), noise[i]);
        });
    tally.book(Tally.Stage.REFINE, clock);
  }

  /** One batch for all particles: one scan, and a crop of each map. */
  private Pose2[] search(List<Particle> particles, Pose2[] guesses, Scan scan) {
    long clock = System.nanoTime();
    Optional<SearchScan> points = SearchScan.of(scan.hits(), options.cellMetres(), 0);
    if (points.isEmpty()) {
      return guesses;
    }
    Span window = new Span(options.window().metresX(), options.window().metresY(), WINDOW_RADIANS);
    SearchScan.Search[] searches = new SearchScan.Search[guesses.length];
    workers.forEach(
        guesses.length,
        i -> searches[i] = points.get().around(particles.get(i).grid, guesses[i], window));
    clock = tally.book(Tally.Stage.CROP, clock);
    List<Optional<Match>> matches =
        matcher.match(
            Arrays.stream(searches).map(SearchScan.Search::query).toList(),
            ScanMatcher.Priority.TRACKING);
    tally.book(Tally.Stage.SEARCH, clock);
    tally.countSearches(searches.length);
    Pose2[] found = new Pose2[guesses.length];
    Arrays.setAll(found, i -> matches.get(i).map(searches[i]::poseOf).orElse(guesses[i]));
    return found;
  }

  private Alignment refine(Particle particle, Scan scan, Pose2 guess, Pose2 found) {
    Prior prior = new Prior(guess, PRIOR_METRES, PRIOR_RADIANS);
    Alignment near = refiners.get().refine(particle.grid, scan, guess, prior);
    if (near.isNear(found)) {
      return near;
    }
    Alignment searched = refiners.get().refine(particle.grid, scan, found, prior);
    return searched.beats(near, prior) ? searched : near;
  }

  /** The mean plus the covariance's Cholesky factor times three standard normal numbers. */
  private static Pose2 sample(Pose2 mean, Symmetric3 c, double[] normal) {
    double xx = Math.sqrt(c.xx());
    double yx = c.xy() / xx;
    double ax = c.xa() / xx;
    double yy = Math.sqrt(Math.max(1e-18, c.yy() - yx * yx));
    double ay = (c.ya() - yx * ax) / yy;
    double aa = Math.sqrt(Math.max(0, c.aa() - ax * ax - ay * ay));
    return new Pose2(
        mean.x() + xx * normal[0],
        mean.y() + yx * normal[0] + yy * normal[1],
        mean.yaw() + ax * normal[0] + ay * normal[1] + aa * normal[2]);
  }
}
