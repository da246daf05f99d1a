package org.csmslam.graph;

import java.util.PriorityQueue;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.slam.PoseGraph.Edge;
import org.jspecify.annotations.Nullable;

/**
 * Where other nodes lie as seen from one node, the root, and how surely: the edges' measurements
 * chained along the least uncertain path. It is Dijkstra's search, taken only as far as it is
 * asked.
 *
 * <p>It reads no optimised pose, so a loop edge counts from the moment that it is added.
 */
final class Reckoning {
  /** When paths are compared, an error of heading counts as its effect at this distance. */
  private static final double LEVER_METRES = 10;

  /**
   * The way to one node.
   *
   * @param covariance of the root's pose if the node is held still, in the root's axes
   */
  record Bearing(Pose2 rootFromNode, Symmetric3 covariance) {}

  private record Lead(double cost, int node, Bearing before, Edge edge, Symmetric3 covariance)
      implements Comparable<Lead> {
    @Override
    public int compareTo(Lead other) {
      return Double.compare(cost, other.cost);
    }
  }

  private final Graph graph;
  private final @Nullable Bearing[] reached;
  private final PriorityQueue<Lead> leads = new PriorityQueue<>();

  Reckoning(Graph graph, int root) {
    this.graph = graph;
    reached = new Bearing[graph.size()];
    reach(root, 0, new Bearing(Pose2.IDENTITY, Symmetric3.diagonal(0, 0, 0)));
  }

  /** The way to a node; null if no path leads there. */
  @Nullable Bearing to(int node) {
    Bearing found = reached[node];
    while (found == null && !leads.isEmpty()) {
      Lead lead = leads.remove();
      if (reached[lead.node] == null) {
        Bearing bearing = follow(lead);
        reach(lead.node, lead.cost, bearing);
        found = lead.node == node ? bearing : null;
      }
    }
    return found;
  }

  private void reach(int node, double cost, Bearing bearing) {
    reached[node] = bearing;
    for (Edge edge : graph.edgesAt(node)) {
      int other = edge.from() == node ? edge.to() : edge.from();
      if (reached[other] == null) {
        Symmetric3 c = edge.information().inverse();
        double length = c.xx() + c.yy() + LEVER_METRES * LEVER_METRES * c.aa();
        leads.add(new Lead(cost + length, other, bearing, edge, c));
      }
    }
  }

  private static Bearing follow(Lead lead) {
    boolean forward = lead.edge.to() == lead.node;
    Pose2 before = lead.before.rootFromNode();
    Pose2 after = before.times(forward ? lead.edge.measured() : lead.edge.measured().inverse());
    // An edge's error is at its "to" end, and an error of heading there swings the root about it.
    Pose2 hinge = forward ? after : before;
    Symmetric3 atRoot = lead.covariance.rotated(hinge.yaw()).carried(-hinge.x(), -hinge.y());
    return new Bearing(after, lead.before.covariance().plus(atRoot));
  }
}
