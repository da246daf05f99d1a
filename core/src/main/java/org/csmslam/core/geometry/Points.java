package org.csmslam.core.geometry;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.Arrays;

/** An immutable list of finite points in the plane, in metres. */
public final class Points {
  public static final Points EMPTY = new Builder(0).build();

  private final float[] xy;

  private Points(float[] xy) {
    this.xy = xy;
  }

  public int size() {
    return xy.length / 2;
  }

  public float x(int index) {
    return xy[2 * index];
  }

  public float y(int index) {
    return xy[2 * index + 1];
  }

  /** These points, given in frame B, in frame A. */
  public Points transformed(Pose2 aFromB) {
    double cos = Math.cos(aFromB.yaw());
    double sin = Math.sin(aFromB.yaw());
    float[] moved = new float[xy.length];
    for (int i = 0; i < xy.length; i += 2) {
      moved[i] = (float) (aFromB.x() + cos * xy[i] - sin * xy[i + 1]);
      moved[i + 1] = (float) (aFromB.y() + sin * xy[i] + cos * xy[i + 1]);
    }
    return new Points(moved);
  }

  /** At most {@code limit} of the points, spread evenly over the list. */
  public Points thinned(int limit) {
    if (size() <= limit) {
      return this;
    }
    Builder kept = new Builder(limit);
    for (int i = 0; i < limit; i++) {
      int source = (int) ((2L * i + 1) * size() / (2L * limit));
      kept.add(x(source), y(source));
    }
    return kept.build();
  }

  /** Collects points; it grows past the expected count if it has to. */
  public static final class Builder {
    private float[] xy;
    private int length;

    public Builder(int expectedCount) {
      xy = new float[2 * expectedCount];
    }

    public void add(double x, double y) {
      checkArgument(Float.isFinite((float) x) && Float.isFinite((float) y), "point is not finite");
      if (length == xy.length) {
        xy = Arrays.copyOf(xy, 2 * length + 16);
      }
      xy[length++] = (float) x;
      xy[length++] = (float) y;
    }

    public Points build() {
      return new Points(Arrays.copyOf(xy, length));
    }
  }
}
