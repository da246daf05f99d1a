package org.csmslam.fpga.driver;

import static org.junit.Assert.assertEquals;

import java.io.IOException;
import java.util.concurrent.TimeUnit;
import org.csmslam.core.match.ExhaustiveMatcher;
import org.csmslam.core.match.Query;
import org.junit.rules.ExternalResource;

/** One simulated core with its driver, reset and ready. */
final class CoreFixture extends ExternalResource {
  SimulatedCore core;
  Slot slot;
  CoreDriver driver;

  @Override
  protected void before() throws IOException {
    core = new SimulatedCore();
    slot = core.slot();
    driver = new CoreDriver(slot, TimeUnit.SECONDS.toNanos(1));
    driver.reset();
  }

  @Override
  protected void after() {
    core.close();
  }

  /** Runs the query, and checks the answer against the exhaustive search. */
  CoreDriver.Reply runChecked(String name, Query query) throws DeviceException {
    CoreDriver.Reply reply = driver.run(query);
    assertEquals(name + ": " + query, new ExhaustiveMatcher().match(query), reply.answer());
    return reply;
  }
}
