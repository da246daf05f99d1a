package org.csmslam.core.simulation;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotEquals;
import static org.junit.Assert.assertTrue;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.Iterables;
import java.util.List;
import org.csmslam.core.geometry.Points;
import org.csmslam.core.geometry.Pose2;
import org.junit.Test;

public class SimulationTest {
  @Test
  public void theSeedDecidesTheReadings() {
    assertEquals(ImmutableList.copyOf(Scenes.room(1)), ImmutableList.copyOf(Scenes.room(1)));
    assertNotEquals(ImmutableList.copyOf(Scenes.room(1)), ImmutableList.copyOf(Scenes.room(2)));
  }

  @Test
  public void hitsLieOnWallsAtTheTruePose() {
    Simulation drive = Scenes.room(3).withLidar(Lidar.DEFAULT.withMount(new Pose2(0.2, -0.1, 2)));
    Reading reading = Iterables.get(drive, 70);
    Points hits = reading.toScan().hits().transformed(reading.worldFromBase());
    assertEquals(360, hits.size());
    for (int i = 0; i < hits.size(); i++) {
      assertEquals(0, drive.world().distanceToWall(hits.x(i), hits.y(i)), 0.05);
    }
  }

  @Test
  public void odometryErrsAsTold() {
    Route straight = new Route.Builder(Pose2.IDENTITY, 1, 1).driveTo(5, 0).build();
    Simulation drive = Scenes.room(1).withRoute(straight).withWheels(new Wheels(0.1, 0, 0));
    assertEquals(5.5, Iterables.getLast(drive).odomFromBase().x(), 1e-9);
  }

  @Test
  public void routesKeepClearOfWalls() {
    for (Simulation drive :
        List.of(Scenes.room(1), Scenes.building(1), Scenes.loop(20, 1), Scenes.site(3, 12, 1))) {
      for (double second = 0; second < drive.route().seconds(); second += 0.2) {
        Pose2 pose = drive.route().poseAt(second);
        assertTrue(pose.toString(), drive.world().distanceToWall(pose.x(), pose.y()) > 0.3);
      }
    }
  }
}
