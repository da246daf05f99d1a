package org.csmslam.formats;

import static org.junit.Assert.assertEquals;

import com.google.common.collect.ImmutableList;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.csmslam.core.geometry.Pose2;
import org.csmslam.core.geometry.StampedPose;
import org.csmslam.core.geometry.Symmetric3;
import org.csmslam.core.settings.Settings;
import org.csmslam.core.slam.PoseGraph;
import org.csmslam.core.testing.SharedData;
import org.csmslam.formats.file.InputFile;
import org.csmslam.formats.file.TextLines;
import org.csmslam.formats.file.TextTable;
import org.csmslam.formats.trajectory.G2oFile;
import org.csmslam.formats.trajectory.Relations;
import org.csmslam.formats.trajectory.TumFile;
import org.junit.Test;

/** Trajectories, pose graphs and relations. */
public class TrajectoryFilesTest extends InFolder {
  private static final List<StampedPose> POSES =
      List.of(
          new StampedPose(976052857_337530000L, new Pose2(-0.25, 1e-9, Math.PI / 2)),
          new StampedPose(1547730233_000000007L, new Pose2(-0.25, 2, Math.PI / 2)));

  @Test
  public void tumKeepsEveryDigitOfAStamp() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    TumFile.write(POSES, out);
    assertEquals(
        """
        976052857.337530 -0.250000 0.000000 0 0 0 0.707106781 0.707106781
        1547730233.000000007 -0.250000 2.000000 0 0 0 0.707106781 0.707106781
        """,
        out.toString());
    StampedPose again = TumFile.read(file("a.tum", out.toByteArray())).get(1);
    assertEquals(POSES.get(1).stampNanos(), again.stampNanos());
    assertEquals(Math.PI / 2, again.pose().yaw(), 1e-8);
  }

  @Test
  public void g2oHasTheUpperTriangleRowByRow() throws IOException {
    var edge = new PoseGraph.Edge(0, 1, new Pose2(1, 2, 3), new Symmetric3(4, 5, 6, 7, 8, 9), true);
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    G2oFile.write(
        new PoseGraph(ImmutableList.of(new Pose2(1, -2, 3)), ImmutableList.of(edge)), out);
    assertEquals(
        "VERTEX_SE2 0 1 -2 3\nEDGE_SE2 0 1 1 2 3 4 5 6 7 8 9\n",
        out.toString().replace(".000000", ""));
  }

  @Test
  public void errorsAreMeasuredInTheFirstPosesFrame() throws IOException {
    String text =
        "\uFEFF976052857.33753\t1547730233 2.1 0 0 0 0 0\r\n\r\n"
            + "1547730233.0009 976052857.33753 -2 0.3 0 0 0 0.0349065850\r\n"
            + "1547730233.002 976052857.33753 0 0 0 0 0 0";
    Relations.Score score = Relations.read(file("a.relations", text)).score(POSES);
    assertEquals(2, score.matched());
    assertEquals(3, score.total());
    assertEquals(0.2, score.metres().mean(), 1e-6);
    assertEquals(0.1, score.metres().deviation(), 1e-6);
    assertEquals(0.05, score.squaredMetres().mean(), 1e-6);
    assertEquals(1, score.degrees().mean(), 1e-6);
    assertEquals(2, score.squaredDegrees().deviation(), 1e-6);
  }

  @Test
  public void rawOdometryOfAPublicLogHasItsKnownError() throws IOException {
    List<StampedPose> odometry =
        Recordings.readScans(SharedData.require("radish/mit-csail.clf.bz2"), Settings.DEFAULTS)
            .stream()
            .map(scan -> new StampedPose(scan.stampNanos(), scan.odomFromBase()))
            .toList();
    var score = Relations.read(SharedData.require("radish/mit-csail.relations")).score(odometry);
    assertEquals(1172, score.matched());
    assertEquals(1.68, score.metres().mean(), 0.005);
    assertEquals(5.07, score.degrees().mean(), 0.005);
  }

  @Test
  public void numbersAreReadExactlyAsJavaReadsThem() throws Exception {
    Random random = new Random(1);
    List<String> numbers =
        random
            .doubles(20_000)
            .map(unit -> (unit - 0.5) * Math.pow(10, random.nextInt(14) - 4))
            .mapToObj(
                value -> {
                  String format = "%." + random.nextInt(12) + (random.nextInt(9) == 0 ? "e" : "f");
                  return String.format(Locale.ROOT, format, value);
                })
            .toList();
    assertEquals(
        numbers.stream().map(Double::valueOf).toList(),
        TextTable.read(file("a.txt", String.join("\n", numbers)), "x", line -> line.number()));
    float[] inOneGo = new float[numbers.size()];
    try (InputFile file = InputFile.open(file("b.txt", String.join(" ", numbers)))) {
      TextLines lines = new TextLines(file);
      lines.nextLine();
      lines.numbers(inOneGo);
    }
    for (int i = 0; i < inOneGo.length; i++) {
      assertEquals((float) Double.parseDouble(numbers.get(i)), inOneGo[i], 0);
    }
  }

  @Test
  public void aFaultIsNamedWithItsLine() throws IOException {
    Path shortLine = file("a", "# comment\n1 2 3\n");
    Opened.assertRefused(shortLine, "line 2: 3 fields instead of 8", () -> TumFile.read(shortLine));
    Path noRotation = file("b", "1 0 0 0 0 0 0 0\n");
    Opened.assertRefused(noRotation, "pose is not valid", () -> TumFile.read(noRotation));
    Path noTime = file("c", "1e999999999 2 0 0 0 0 0 0\n");
    Opened.assertRefused(noTime, "not a time", () -> Relations.read(noTime));
  }
}
