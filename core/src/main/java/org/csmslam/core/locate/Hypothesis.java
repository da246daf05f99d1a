package org.csmslam.core.locate;

import java.util.List;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.grid.Grid;
import org.csmslam.core.track.Alignment;
import org.csmslam.core.track.Prior;
import org.csmslam.core.track.Refiner;

/**
 * One place where a stroll may have been, and how well its views bear that out.
 *
 * @param fit the mean share of the views' points on walls
 * @param objections the mean share that the map contradicts
 */
record Hypothesis(Pose2 gridFromStroll, double fit, double objections) {
  /** Views that land further than this from where the newest puts them do not fit as one piece. */
  private static final double RIGID_METRES = 0.2;

  private static final double RIGID_RADIANS = 0.06;

  /** Refines every view from a rough guess, the newest first, which settles the pose. */
  static Hypothesis test(
      Grid grid, List<Stroll.View> views, Pose2 roughGridFromStroll, Refiner refiner) {
    Pose2 gridFromStroll = roughGridFromStroll;
    double fit = 0;
    double objections = 0;
    for (int i = views.size() - 1; i >= 0; i--) {
      Stroll.View view = views.get(i);
      Pose2 start = gridFromStroll.times(view.strollFromBase());
      Alignment found = refiner.refine(grid, view.scan(), start, new Prior(start, 0.05, 0.02));
      if (i == views.size() - 1) {
        gridFromStroll = found.pose().times(view.strollFromBase().inverse());
      } else if (found.pose().distanceTo(start) > RIGID_METRES
          || found.pose().angleTo(start) > RIGID_RADIANS) {
        continue;
      }
      fit += found.fit();
      objections += found.objections(grid, view.scan());
    }
    return new Hypothesis(gridFromStroll, fit / views.size(), objections / views.size());
  }

  /** Ground that the map lacks lowers the fit of the right place too, so objections count more. */
  double merit() {
    return fit - 1.5 * objections;
  }
}
