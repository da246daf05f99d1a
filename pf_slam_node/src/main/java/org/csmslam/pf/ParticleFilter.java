package org.csmslam.pf;

import com.google.common.primitives.Doubles;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.grid.OccupancyMap;
import org.csmslam.core.scan.Outline;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.slam.Estimate;
import org.csmslam.core.slam.Slam;
import org.csmslam.core.slam.SlamContext;
import org.csmslam.core.slam.Statistics;
import org.csmslam.core.slam.Tally;
import org.csmslam.core.track.Mender;
import org.csmslam.core.track.Tracker;
import org.csmslam.core.track.TrackingOptions;
import org.csmslam.core.track.Trail;

/**
 * A Rao-Blackwellised particle filter (Grisetti et al., 2007). Every scan is tracked in the leading
 * particle's map; at key scans that motion drives all particles.
 */
final class ParticleFilter implements Slam {
  /** A particle takes the lead when its log-weight is this much higher; near ties would flicker. */
  private static final double LEAD = 0.5;

  private static final Comparator<Particle> BY_WEIGHT =
      Comparator.comparingDouble(particle -> particle.logWeight);

  private final Tally tally = new Tally();
  private final double resampleShare;
  private final boolean mendSeams;
  private final Random random;
  private final Workers workers;
  private final Tracker tracker;
  private final Proposal proposal;
  private final Mender mender;
  private final Trail trail;
  private List<Particle> particles = new ArrayList<>();
  private Particle leader;
  private int keyScans;

  ParticleFilter(TrackingOptions options, int count, double resampleShare, SlamContext context) {
    this.resampleShare = resampleShare;
    mendSeams = options.mendSeams();
    random = new Random(context.seed());
    workers = new Workers(context.threads());
    tracker = new Tracker(options, context.matcher(), tally);
    proposal = new Proposal(options, context.matcher(), workers, tally, random);
    mender = new Mender(options.cellMetres(), Mender.Reach.WHOLE, context.matcher(), tally);
    trail = new Trail(context.live());
    for (int i = 0; i < count; i++) {
      particles.add(
          new Particle(
              new Grid(options.cellMetres()),
              null,
              Pose2.IDENTITY,
              i == 0 ? 0 : proposal.freshStretch()));
    }
    leader = particles.get(0);
  }

  @Override
  public Estimate update(Scan scan) {
    Tracker.Step step = tracker.track(scan, leader.grid);
    if (step.key()) {
      move(step);
      chooseLeader();
      resampleIfThin();
      Outline outline = draw(step.scan());
      if (mendSeams) {
        mender.add(outline, Lineage.poses(leader.lineage), leader.grid).ifPresent(this::adopt);
      }
      tracker.moveTo(leader.pose);
      keyScans++;
    }
    Pose2 keyPose = Lineage.last(leader.lineage);
    trail.add(step, keyScans - 1, keyPose);
    return step.estimateAt(step.key() ? keyPose : step.pose());
  }

  private void move(Tracker.Step step) {
    Pose2 motion = step.pose().relativeTo(leader.pose);
    if (keyScans > 0) {
      proposal.apply(particles, motion, step.scan());
      return;
    }
    for (Particle particle : particles) {
      particle.pose = step.pose();
      particle.lineage = new Lineage(step.pose(), null);
    }
  }

  private void chooseLeader() {
    Particle heaviest = Collections.max(particles, BY_WEIGHT);
    leader = heaviest.logWeight > leader.logWeight + LEAD ? heaviest : leader;
  }

  private void resampleIfThin() {
    double[] weights = weights();
    if (Resampler.effectiveCount(weights) >= resampleShare * weights.length) {
      return;
    }
    Particle heaviest = Collections.max(particles, BY_WEIGHT);
    List<Particle> children = new ArrayList<>();
    for (int parent : Resampler.parents(weights, random.nextDouble())) {
      Particle child = particles.get(parent).copy();
      children.add(child);
      leader = particles.get(parent) == heaviest ? child : leader;
    }
    particles = children;
  }

  private Outline draw(Scan scan) {
    long clock = System.nanoTime();
    Outline outline = Outline.of(scan);
    workers.forEach(
        particles.size(), i -> particles.get(i).grid.draw(outline, particles.get(i).pose));
    tally.book(Tally.Stage.DRAW, clock);
    return outline;
  }

  /**
   * The leader's mended path takes the lead, and the place of the lighter half of the particles.
   */
  private void adopt(Mender.Mended mended) {
    Lineage lineage = Lineage.of(mended.poses());
    particles.sort(BY_WEIGHT);
    double logWeight = particles.get(particles.size() - 1).logWeight + LEAD;
    for (int i = 0; i < (particles.size() + 1) / 2; i++) {
      Particle twin =
          new Particle(
              mended.grid().copy(), lineage, Lineage.last(lineage), particles.get(i).stretch);
      twin.logWeight = logWeight;
      particles.set(i, twin);
    }
    leader = particles.get(0);
  }

  private double[] weights() {
    return Resampler.normalise(
        particles.stream().mapToDouble(particle -> particle.logWeight).toArray());
  }

  @Override
  public void setPose(Pose2 mapFromBase) {
    tracker.moveTo(mapFromBase);
  }

  @Override
  public List<StampedPose> trajectory() {
    return trail.poses(Lineage.poses(leader.lineage)::get);
  }

  @Override
  public Supplier<OccupancyMap> map() {
    return leader.grid.copy()::toMap;
  }

  @Override
  public Statistics statistics() {
    return tally.statistics(mender.mends());
  }

  @Override
  public List<Pose2> particles() {
    return particles.stream().map(particle -> particle.pose).toList();
  }

  @Override
  public List<Double> particleWeights() {
    return Doubles.asList(weights());
  }

  @Override
  public void close() {
    workers.close();
  }
}
