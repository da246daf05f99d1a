package org.csmslam.graph;

import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.geometry.Box;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.slam.PoseGraph.Edge;

/** The back end's growing graph: key scans, their poses in the map, edges and finished submaps. */
final class Graph {
  final List<KeyScan> keys = new ArrayList<>();
  final List<Pose2> poses = new ArrayList<>();
  final List<Edge> edges = new ArrayList<>();
  final List<Submap> submaps = new ArrayList<>();
  private final List<List<Edge>> edgesByNode = new ArrayList<>();

  int size() {
    return keys.size();
  }

  Pose2 trackFromBase(int node) {
    return keys.get(node).trackFromBase();
  }

  int firstOfTrack(int node) {
    return keys.get(node).firstOfTrack();
  }

  /** The extent of some nodes of one track, in its frame. */
  Box pathBox(int first, int end) {
    Box box = Box.at(trackFromBase(first));
    for (int node = first + 1; node < end; node++) {
      box = box.including(trackFromBase(node));
    }
    return box;
  }

  void addNode(KeyScan key, Pose2 mapFromBase) {
    int index = size();
    if (index > 0 && key.firstOfTrack() == index) {
      closeTrack();
    }
    keys.add(key);
    poses.add(mapFromBase);
    edgesByNode.add(new ArrayList<>(2));
    int length = size() - key.firstOfTrack();
    if (length >= 2 * Submap.STRIDE && length % Submap.STRIDE == 0) {
      submaps.add(new Submap(size() - 2 * Submap.STRIDE, size()));
    }
  }

  /** Gives the end of the last track, which no full submap has in its middle, a short one. */
  private void closeTrack() {
    int first = firstOfTrack(size() - 1);
    int strides = (size() - first) / Submap.STRIDE;
    submaps.add(new Submap(first + Math.max(0, strides - 1) * Submap.STRIDE, size()));
  }

  void addEdge(Edge edge) {
    edges.add(edge);
    edgesByNode.get(edge.from()).add(edge);
    edgesByNode.get(edge.to()).add(edge);
  }

  void removeEdge(Edge edge) {
    edges.remove(edge);
    edgesByNode.get(edge.from()).remove(edge);
    edgesByNode.get(edge.to()).remove(edge);
  }

  List<Edge> edgesAt(int node) {
    return edgesByNode.get(node);
  }

  /** The node from {@code first} up to {@code end} that is nearest to a pose in the map. */
  int nearest(Pose2 mapFromBase, int first, int end) {
    int nearest = first;
    for (int node = first + 1; node < end; node++) {
      if (poses.get(node).distanceTo(mapFromBase) < poses.get(nearest).distanceTo(mapFromBase)) {
        nearest = node;
      }
    }
    return nearest;
  }
}
