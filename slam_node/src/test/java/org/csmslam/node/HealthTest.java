package org.csmslam.node;

import static org.junit.Assert.assertEquals;

import java.util.ArrayList;
import java.util.List;
import org.csmslam.ros.msg.DiagnosticStatus;
import org.junit.Test;

public class HealthTest {
  @Test
  public void aReportShowsTheLatestLineOfEveryKindOfTroubleInItsPeriod() {
    LogLines log = new LogLines(new ArrayList<>());
    Health health = new Health(log);
    health.note(new Trouble("late", "1 s late"));
    health.note(new Trouble("lost", "lost"));
    health.note(new Trouble("late", "2 s late"));
    DiagnosticStatus troubled = health.report("slam", "mapping", "in process", 0, List.of());
    assertEquals(DiagnosticStatus.WARN, troubled.level());
    assertEquals("2 s late | lost", troubled.message());
    assertEquals(List.of("1 s late", "lost"), log.lines());
    assertEquals("mapping", health.report("slam", "mapping", "in process", 0, List.of()).message());
  }
}
