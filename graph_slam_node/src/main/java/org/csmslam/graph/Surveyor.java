package org.csmslam.graph;

import java.util.function.IntFunction;
import org.csmslam.graph.Reckoning.Bearing;
import org.jspecify.annotations.Nullable;

/**
 * Gives the bearings from the newest node at a cost that does not grow with the graph. Near nodes
 * are reckoned afresh. The way to far ones goes through a recent node, the station, from which the
 * whole graph has been reckoned once.
 */
final class Surveyor {
  private static final int FRESH_STEPS = 250;

  /** A station serves for this many nodes, and for this share of the graph's size more. */
  private static final int STATION_NODES = 16;

  private static final double STATION_SHARE = 0.02;

  private final Graph graph;
  private @Nullable Reckoning survey;
  private int station;

  Surveyor(Graph graph) {
    this.graph = graph;
  }

  /** Call this when far ways may have changed: edges were dropped, or a large loop has closed. */
  void forget() {
    survey = null;
  }

  /** The bearing of each node; null for one that no path leads to. */
  IntFunction<@Nullable Bearing> fromNewest() {
    int newest = graph.size() - 1;
    Reckoning fresh = new Reckoning(graph, newest);
    Reckoning far = survey;
    boolean due = far == null || newest - station > STATION_NODES + STATION_SHARE * newest;
    Bearing toStation = due ? null : fresh.to(station);
    if (far == null || toStation == null) {
      survey = fresh;
      station = newest;
      return fresh::to;
    }
    for (int step = 0; step < FRESH_STEPS; step++) {
      fresh.advance();
    }
    return node -> {
      if (node >= station || fresh.ifReached(node) != null) {
        return fresh.to(node);
      }
      Bearing beyond = far.to(node);
      return beyond == null ? null : toStation.then(beyond);
    };
  }
}
