package org.csmslam.core.geometry;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import org.junit.Test;

public class GeometryTest {
  private static final double TOLERANCE = 1e-12;

  @Test
  public void posesComposeAndUndo() {
    Pose2 a = new Pose2(1, 2, Math.PI / 2);
    Pose2 b = new Pose2(3, 1, 2);
    assertSame(new Pose2(0, 5, 2 - 1.5 * Math.PI), a.times(b));
    assertSame(b, a.times(b).relativeTo(a));
    assertSame(Pose2.IDENTITY, a.times(a.inverse()));
  }

  @Test
  public void interpolationTakesTheShorterTurn() {
    assertSame(new Pose2(1, 0, Math.PI), new Pose2(0, 0, 3).interpolate(new Pose2(2, 0, -3), 0.5));
  }

  @Test
  public void matricesInvertAndRotate() {
    Symmetric3 m = new Symmetric3(2, 1, 0, 2, 1, 2);
    assertEquals(new Symmetric3(0.75, -0.5, 0.25, 1, -0.5, 0.75), m.inverse());
    assertEquals(m.quadratic(1, 2, 3), m.rotated(Math.PI / 2).quadratic(-2, 1, 3), TOLERANCE);
    assertEquals(3, m.largerPlanarEigenvalue(), TOLERANCE);
    assertEquals(1, m.smallerPlanarEigenvalue(), TOLERANCE);
    assertTrue(m.isPositiveDefinite());
    assertFalse(new Symmetric3(1, 2, 0, 1, 0, 1).isPositiveDefinite());
  }

  @Test
  public void thinningCoversTheWholeList() {
    Points.Builder line = new Points.Builder(1);
    for (int i = 0; i < 100; i++) {
      line.add(i, 0);
    }
    Points kept = line.build().thinned(4);
    assertEquals(4, kept.size());
    assertEquals(12, kept.x(0), 0);
    assertEquals(87, kept.x(3), 0);
    assertThrows(IllegalArgumentException.class, () -> line.add(1e300, 0));
  }

  private static void assertSame(Pose2 expected, Pose2 actual) {
    assertEquals(0, expected.distanceTo(actual), TOLERANCE);
    assertEquals(0, expected.angleTo(actual), TOLERANCE);
  }
}
