package org.csmslam.cli;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertTrue;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.stream.Stream;

/** What one call of {@code csm-slam} in this process printed and returned. */
record Outcome(int status, String out, String err) {
  static Outcome of(Object... arguments) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    String[] words = Stream.of(arguments).map(Object::toString).toArray(String[]::new);
    int status = CsmSlam.execute(new PrintWriter(out), new PrintWriter(err), words);
    return new Outcome(status, out.toString(), err.toString());
  }

  Outcome assertSuccess() {
    assertEquals(err, 0, status);
    return this;
  }

  /** Checks for status 1 and a single line that has the given words. */
  void assertFailure(String words) {
    assertEquals(err, 1, status);
    assertEquals(err, 1, err.lines().count());
    assertTrue(err, err.contains(words));
  }

  void assertWrongCall(String words) {
    assertEquals(err, 2, status);
    assertTrue(err, err.contains(words));
  }
}
