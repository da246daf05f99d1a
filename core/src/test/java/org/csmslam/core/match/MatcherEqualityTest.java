package org.csmslam.core.match;

import static org.junit.Assert.assertEquals;

import java.util.List;
import java.util.Optional;
import org.csmslam.core.testing.RandomQueries;
import org.junit.Test;

/** Every matcher gives the exhaustive search's answers. */
public class MatcherEqualityTest {
  private static final List<Query> QUERIES = new RandomQueries(1).next(2000);
  private static final List<Optional<Match>> EXPECTED =
      new ExhaustiveMatcher().match(QUERIES, ScanMatcher.Priority.TRACKING);

  @Test
  public void plain() {
    check(new PlainMatcher());
  }

  @Test
  public void tuned() {
    check(new CpuMatcher(1));
  }

  private static void check(ScanMatcher matcher) {
    for (int i = 0; i < QUERIES.size(); i++) {
      assertEquals("query " + i, EXPECTED.get(i), matcher.match(QUERIES.get(i)));
    }
  }
}
