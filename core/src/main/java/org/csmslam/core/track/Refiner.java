package org.csmslam.core.track;

import org.csmslam.core.geometry.Points;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.grid.SurfaceProbe;
import org.csmslam.core.scan.Scan;

/**
 * Gauss-Newton refinement of a pose that is already within about 15 cm.
 *
 * <p>Each point is paired with the wall near it. The residual is the distance across a flat wall,
 * or the whole distance to a small object, under a Cauchy loss. Use one refiner a thread.
 */
public final class Refiner {
  private static final int MAX_PAIRINGS = 8;
  private static final int STEPS_PER_PAIRING = 3;
  private static final double FIRST_REACH_METRES = 0.15;
  private static final double REACH_METRES = 0.1;
  private static final double SETTLED_METRES = 0.004;
  private static final double LOSS_METRES = 0.03;
  private static final double FIT_METRES = 0.06;
  private static final double POINT_METRES = 0.05;
  private static final double BLOB = 0.3;
  private static final double FLAT = 0.5;
  private static final double W0 = 0.5;
  private static final double RW = 0;
  private static final double NORMAL_NOISE = 0.004;

  private static final int POINT_X = 0;
  private static final int POINT_Y = 1;
  private static final int WALL_X = 2;
  private static final int WALL_Y = 3;
  private static final int METRIC_XX = 4;
  private static final int METRIC_XY = 5;
  private static final int METRIC_YY = 6;
  private static final int WEIGHT = 7;
  private static final int FIELDS = 8;

  private final SurfaceProbe probe = new SurfaceProbe();
  private double[] pairs = new double[0];
  private int pairsEnd;
  private int unpairedInFreeSpace;
  private Symmetric3 hessian = Symmetric3.diagonal(0, 0, 0);
  private double onWalls;

  public Alignment refine(Grid grid, Scan scan, Pose2 start, Prior prior) {
    Pose2 pose = start;
    for (int pairing = 0; pairing < MAX_PAIRINGS; pairing++) {
      pair(grid, scan, pose, pairing == 0 ? FIRST_REACH_METRES : REACH_METRES);
      Pose2 paired = pose;
      for (int step = 0; step < STEPS_PER_PAIRING; step++) {
        pose = step(pose, prior);
      }
      if (pairing > 0 && pose.distanceTo(paired) + 4 * pose.angleTo(paired) < SETTLED_METRES) {
        break;
      }
    }
    Symmetric3 information = withoutNormalNoise(hessian);
    double points = Math.max(1, scan.hits().size());
    int unpaired = scan.hits().size() - pairsEnd / FIELDS;
    return new Alignment(
        pose,
        information,
        information.plus(priorInformation(prior, pose)).inverse(),
        onWalls / points,
        (unpaired - unpairedInFreeSpace) / points,
        unpairedInFreeSpace / points);
  }

  private void pair(Grid grid, Scan scan, Pose2 pose, double reachMetres) {
    Points hits = scan.hits();
    if (pairs.length < hits.size() * FIELDS) {
      pairs = new double[2 * hits.size() * FIELDS];
    }
    double reachCells = Math.max(1.5, reachMetres / grid.cellMetres());
    double cos = Math.cos(pose.yaw());
    double sin = Math.sin(pose.yaw());
    Pose2 sensor = pose.times(scan.baseFromSensor());
    pairsEnd = 0;
    unpairedInFreeSpace = 0;
    for (int i = 0; i < hits.size(); i++) {
      double x = pose.x() + cos * hits.x(i) - sin * hits.y(i);
      double y = pose.y() + sin * hits.x(i) + cos * hits.y(i);
      double rayX = x - sensor.x();
      double rayY = y - sensor.y();
      double perRange = 1 / Math.sqrt(rayX * rayX + rayY * rayY + 1e-12);
      if (!probe.find(
          grid, x, y, (float) (rayX * perRange), (float) (rayY * perRange), reachCells)) {
        unpairedInFreeSpace += grid.isFree(x, y) ? 1 : 0;
        continue;
      }
      double normalX = probe.normalX();
      double normalY = probe.normalY();
      double flatness = normalX * normalX + normalY * normalY;
      double across = 1 / Math.max(FLAT, flatness);
      double around = BLOB * Math.max(0, 1 - flatness / FLAT);
      pairs[pairsEnd + POINT_X] = hits.x(i);
      pairs[pairsEnd + POINT_Y] = hits.y(i);
      pairs[pairsEnd + WALL_X] = x + probe.offsetX();
      pairs[pairsEnd + WALL_Y] = y + probe.offsetY();
      pairs[pairsEnd + METRIC_XX] = across * normalX * normalX + around;
      pairs[pairsEnd + METRIC_XY] = across * normalX * normalY;
      pairs[pairsEnd + METRIC_YY] = across * normalY * normalY + around;
      pairs[pairsEnd + WEIGHT] =
          probe.weight() / (probe.weight() + W0) / (1 + RW * RW / (perRange * perRange));
      pairsEnd += FIELDS;
    }
  }

  /** One reweighted Gauss-Newton step on the present pairs. */
  private Pose2 step(Pose2 pose, Prior prior) {
    double cos = Math.cos(pose.yaw());
    double sin = Math.sin(pose.yaw());
    double xx = 0;
    double xy = 0;
    double xa = 0;
    double yy = 0;
    double ya = 0;
    double aa = 0;
    double pullX = 0;
    double pullY = 0;
    double pullYaw = 0;
    double close = 0;
    for (int at = 0; at < pairsEnd; at += FIELDS) {
      double armX = cos * pairs[at + POINT_X] - sin * pairs[at + POINT_Y];
      double armY = sin * pairs[at + POINT_X] + cos * pairs[at + POINT_Y];
      double errorX = pairs[at + WALL_X] - pose.x() - armX;
      double errorY = pairs[at + WALL_Y] - pose.y() - armY;
      double metricXx = pairs[at + METRIC_XX];
      double metricXy = pairs[at + METRIC_XY];
      double metricYy = pairs[at + METRIC_YY];
      double forceX = metricXx * errorX + metricXy * errorY;
      double forceY = metricXy * errorX + metricYy * errorY;
      double squared = forceX * errorX + forceY * errorY;
      double weight = pairs[at + WEIGHT] / (1 + squared * (1 / (LOSS_METRES * LOSS_METRES)));
      double turnX = metricXy * armX - metricXx * armY;
      double turnY = metricYy * armX - metricXy * armY;
      xx += weight * metricXx;
      xy += weight * metricXy;
      yy += weight * metricYy;
      xa += weight * turnX;
      ya += weight * turnY;
      aa += weight * (turnY * armX - turnX * armY);
      pullX += weight * forceX;
      pullY += weight * forceY;
      pullYaw += weight * (forceY * armX - forceX * armY);
      close += 1 / (1 + squared * (1 / (FIT_METRES * FIT_METRES)));
    }
    double scale = 1 / (POINT_METRES * POINT_METRES);
    hessian = new Symmetric3(xx, xy, xa, yy, ya, aa).scaled(scale);
    onWalls = close;
    Symmetric3 expected = priorInformation(prior, pose);
    pullX = scale * pullX + expected.xx() * (prior.pose().x() - pose.x());
    pullY = scale * pullY + expected.yy() * (prior.pose().y() - pose.y());
    pullYaw = scale * pullYaw + expected.aa() * Pose2.wrap(prior.pose().yaw() - pose.yaw());
    Pose2 move = hessian.plus(expected).inverse().times(pullX, pullY, pullYaw);
    return new Pose2(pose.x() + move.x(), pose.y() + move.y(), pose.yaw() + move.yaw());
  }

  private static Symmetric3 priorInformation(Prior prior, Pose2 pose) {
    double shift = prior.shiftInformation(pose);
    return Symmetric3.diagonal(shift, shift, prior.turnInformation(pose));
  }

  /**
   * Noise in the normals makes even a bare wall seem to hold the pose along its length. This takes
   * that much out of the weakest direction of translation.
   */
  private static Symmetric3 withoutNormalNoise(Symmetric3 h) {
    if (h.aa() <= 0) {
      return h;
    }
    // Translation's information once the heading is free to follow.
    double xx = h.xx() - h.xa() * h.xa() / h.aa();
    double xy = h.xy() - h.xa() * h.ya() / h.aa();
    double yy = h.yy() - h.ya() * h.ya() / h.aa();
    Symmetric3 planar = new Symmetric3(xx, xy, 0, yy, 0, 0);
    double weak = planar.smallerPlanarEigenvalue();
    double strong = planar.largerPlanarEigenvalue();
    double k =
        Math.min(Math.max(0, weak), NORMAL_NOISE * (h.xx() + h.yy())) / (strong - weak + 1e-9);
    return h.plus(new Symmetric3(k * (xx - strong), k * xy, 0, k * (yy - strong), 0, 0));
  }
}
