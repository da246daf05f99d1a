package org.csmslam.core.geometry;

/** The robot's pose in the map frame at the stamp of a scan. */
public record StampedPose(long stampNanos, Pose2 pose) {}
