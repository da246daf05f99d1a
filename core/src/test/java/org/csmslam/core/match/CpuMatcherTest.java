package org.csmslam.core.match;

import static org.csmslam.core.match.ScanMatcher.Priority.BACKGROUND;
import static org.csmslam.core.match.ScanMatcher.Priority.TRACKING;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;

import com.google.common.util.concurrent.Uninterruptibles;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.csmslam.core.testing.RandomQueries;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/** Answers that can be checked by hand, and the tuned matcher's scheduling. */
public class CpuMatcherTest {
  private static final FixedScan ORIGIN = new FixedScan(new short[1], new short[1]);

  @Rule public final Timeout timeout = Timeout.seconds(120);

  @Test
  public void findsACellAtTheLowEdgeFromOutside() {
    Crop crop = new Crop(3, 2, new byte[] {40, 0, 0, 0, 0, 39});
    FixedPose centre = new FixedPose(-100 * 64, -37 * 64, 0);
    Window window = Window.centred(150, 150, 2, 1);
    try (ScanMatcher matcher = new CpuMatcher(1)) {
      assertEquals(
          Optional.of(new Match(40, 100, 37, 0)),
          matcher.match(new Query(crop, ORIGIN, centre, window, 40)));
      assertEquals(Optional.empty(), matcher.match(new Query(crop, ORIGIN, centre, window, 41)));
    }
  }

  @Test
  public void reachesTheHighestScoreAndBreaksTiesTowardsTheCentre() {
    byte[] cells = new byte[320 * 320];
    Arrays.fill(cells, (byte) 63);
    Query query =
        new Query(
            new Crop(320, 320, cells),
            new FixedScan(new short[512], new short[512]),
            new FixedPose(160 * 64, 160 * 64, 0),
            new Window(5, 100, -100, -3, -9, 9, 4),
            Query.MAX_SCORE);
    try (ScanMatcher matcher = new CpuMatcher(1)) {
      assertEquals(Optional.of(new Match(32256, 5, -3, 0)), matcher.match(query));
    }
  }

  @Test
  public void ranksFollowTheOrderOfMatches() {
    Random random = new Random(1);
    for (int i = 0; i < 100_000; i++) {
      Match a = someMatch(random);
      Match b = someMatch(random);
      assertEquals(Integer.signum(Match.BEST_FIRST.compare(a, b)), Long.compare(rank(b), rank(a)));
      assertEquals(Optional.of(a), Rank.answer(rank(a), a.score()));
    }
  }

  @Test
  public void aCropRefusesABadCellWhereverItIs() {
    for (int at = 0; at < 21; at++) {
      for (byte bad : new byte[] {64, -128, -1}) {
        byte[] cells = new byte[21];
        cells[at] = bad;
        assertThrows(IllegalArgumentException.class, () -> new Crop(7, 3, cells));
      }
    }
  }

  @Test
  public void trackingIsAnsweredWhileBackgroundWorkHoldsEveryThread() throws Exception {
    List<Query> batch = new RandomQueries(4).next(8);
    List<Optional<Match>> expected = new ExhaustiveMatcher().match(batch, TRACKING);
    CountDownLatch stuck = new CountDownLatch(2);
    CountDownLatch release = new CountDownLatch(1);
    try (ScanMatcher matcher =
        new CpuMatcher(
            2,
            kernel -> {
              if (stuck.getCount() > 0) {
                stuck.countDown();
                Uninterruptibles.awaitUninterruptibly(release);
              }
              return kernel;
            })) {
      CompletableFuture<List<Optional<Match>>> background =
          CompletableFuture.supplyAsync(() -> matcher.match(batch, BACKGROUND));
      stuck.await();
      assertEquals(expected, matcher.match(batch, TRACKING));
      assertFalse(background.isDone());
      release.countDown();
      assertEquals(expected, background.get());
    }
  }

  @Test
  public void aFailureOnAnyThreadReachesTheCaller() {
    try (ScanMatcher matcher =
        new CpuMatcher(
            2,
            kernel -> {
              throw new IllegalStateException();
            })) {
      List<Query> batch = new RandomQueries(5).next(8);
      assertThrows(IllegalStateException.class, () -> matcher.match(batch, TRACKING));
    }
  }

  private static Match someMatch(Random random) {
    int[] offsets = {-320, -1, 0, 1, 320};
    int[] turns = {-2048, -1, 0, 1, 2048};
    return new Match(
        random.nextInt(2) * Query.MAX_SCORE,
        offsets[random.nextInt(5)],
        offsets[random.nextInt(5)],
        turns[random.nextInt(5)]);
  }

  private static long rank(Match match) {
    return Rank.of(match.score(), match.dx(), match.dy(), match.turn());
  }
}
