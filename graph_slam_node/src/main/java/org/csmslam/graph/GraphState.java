package org.csmslam.graph;

import com.google.common.collect.ImmutableList;
import org.csmslam.core.slam.PoseGraph;

/**
 * All that graph SLAM needs to go on: a key scan for each node. Grids are drawn again from them.
 */
record GraphState(ImmutableList<KeyScan> keys, PoseGraph graph) {
  static final GraphState EMPTY =
      new GraphState(ImmutableList.of(), new PoseGraph(ImmutableList.of(), ImmutableList.of()));
}
