package org.csmslam.graph;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.PriorityQueue;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.jspecify.annotations.Nullable;

/**
 * Where other nodes lie as seen from one node, the root, and how surely: the edges' measurements
 * chained along the least uncertain path. It is Dijkstra's search, taken only as far as it is
 * asked.
 *
 * <p>It reads no optimised pose, so a loop edge counts from the moment that it is added. Nodes that
 * are added after the search began are passed over.
 */
final class Reckoning {
  /**
   * The way to one node.
   *
   * @param covariance of the root's pose if the node is held still, in the root's axes
   */
  record Bearing(Pose2 rootFromNode, Symmetric3 covariance) {
    /** This way, continued by one that starts at its node. */
    Bearing then(Bearing next) {
      return new Bearing(
          rootFromNode.times(next.rootFromNode),
          covariance.plus(atRoot(next.covariance, rootFromNode)));
    }
  }

  private record Lead(double cost, int from, Graph.Link link) implements Comparable<Lead> {
    @Override
    public int compareTo(Lead other) {
      return Double.compare(cost, other.cost);
    }
  }

  private final Graph graph;
  private final @Nullable Lead[] reachedBy;
  private final @Nullable Bearing[] bearings;
  private final PriorityQueue<Lead> leads = new PriorityQueue<>();

  Reckoning(Graph graph, int root) {
    this.graph = graph;
    reachedBy = new Lead[graph.size()];
    bearings = new Bearing[graph.size()];
    bearings[root] = new Bearing(Pose2.IDENTITY, Symmetric3.diagonal(0, 0, 0));
    spreadFrom(root, 0);
  }

  /** The way to a node; null if no path leads there. */
  @Nullable Bearing to(int node) {
    while (!isReached(node) && !leads.isEmpty()) {
      advance();
    }
    return ifReached(node);
  }

  /** The way to a node if the search has come that far. */
  @Nullable Bearing ifReached(int node) {
    return isReached(node) ? bearingOf(node) : null;
  }

  /** Takes the search one step further. */
  void advance() {
    Lead lead = leads.poll();
    if (lead != null && !isReached(lead.link.other())) {
      reachedBy[lead.link.other()] = lead;
      spreadFrom(lead.link.other(), lead.cost);
    }
  }

  private boolean isReached(int node) {
    return reachedBy[node] != null || bearings[node] != null;
  }

  private void spreadFrom(int node, double cost) {
    for (Graph.Link link : graph.linksAt(node)) {
      if (link.other() < reachedBy.length && !isReached(link.other())) {
        leads.add(new Lead(cost + link.doubt(), node, link));
      }
    }
  }

  /**
   * Chaining costs far more than searching, so it is done only along the paths that are asked for.
   */
  private Bearing bearingOf(int node) {
    Deque<Lead> path = new ArrayDeque<>();
    int known = node;
    while (bearings[known] == null) {
      path.push(requireNonNull(reachedBy[known]));
      known = path.getFirst().from;
    }
    Bearing bearing = requireNonNull(bearings[known]);
    for (Lead lead : path) {
      bearing = follow(bearing, lead.link);
      bearings[lead.link.other()] = bearing;
    }
    return bearing;
  }

  private static Bearing follow(Bearing from, Graph.Link link) {
    boolean forward = link.edge().to() == link.other();
    Pose2 before = from.rootFromNode();
    Pose2 after = before.times(forward ? link.edge().measured() : link.edge().measured().inverse());
    // An edge's error is at its "to" end.
    Pose2 hinge = forward ? after : before;
    return new Bearing(after, from.covariance().plus(atRoot(link.covariance(), hinge)));
  }

  /** What an error at a hinge, in its axes, does to the root: one of heading swings it about. */
  private static Symmetric3 atRoot(Symmetric3 covariance, Pose2 rootFromHinge) {
    return covariance.rotated(rootFromHinge.yaw()).carried(-rootFromHinge.x(), -rootFromHinge.y());
  }
}
