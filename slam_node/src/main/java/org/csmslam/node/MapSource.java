package org.csmslam.node;

/** Where a node's map comes from. */
public enum MapSource {
  /** The node makes it. */
  SCANS,
  /** It is given, and the node publishes it. */
  FILE,
  /** Another node publishes it. */
  TOPIC
}
