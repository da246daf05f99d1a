package org.csmslam.core.testing;

import org.csmslam.core.simulation.Lidar;
import org.csmslam.core.simulation.Scenes;
import org.csmslam.core.simulation.Simulation;
import org.csmslam.core.simulation.Wheels;
import org.csmslam.core.simulation.World;

/** Loops on which tracking must drift, because only the wheels can measure a part of them. */
public final class Loops {
  public static final Lidar SHORT_SIGHTED =
      Lidar.DEFAULT.withView(180, 2 * Math.PI, 5).withTiming(4, 0);

  private Loops() {}

  /** A square corridor whose third side has bare walls, driven on wheels of the wrong size. */
  public static Simulation withBareSide(double sideMetres, double scaleError, long seed) {
    Simulation loop = Scenes.loop(sideMetres, seed);
    World.Builder plan = new World.Builder();
    for (World.Wall wall : loop.world().walls()) {
      boolean cabinet = Math.hypot(wall.x1() - wall.x0(), wall.y1() - wall.y0()) < 2;
      if (!cabinet || wall.y0() < sideMetres - 2) {
        plan.wall(wall.x0(), wall.y0(), wall.x1(), wall.y1());
      }
    }
    return new Simulation(
        plan.build(), loop.route(), SHORT_SIGHTED, new Wheels(scaleError, 0.005, 0.005), seed);
  }
}
