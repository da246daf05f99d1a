package org.csmslam.fpga.node;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.csmslam.core.match.CpuMatcher;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.match.ScanMatcher.Priority;
import org.csmslam.ros.ServiceException;
import org.csmslam.ros.match.MatchBatch;
import org.csmslam.ros.match.MatchBatch.Request;
import org.csmslam.ros.match.MatchBatch.Response;
import org.csmslam.ros.match.MatchCrop;
import org.csmslam.ros.match.MatchQuery;
import org.csmslam.ros.match.MatchResult;
import org.csmslam.ros.match.MatchScan;
import org.csmslam.ros.msg.MalformedMessageException;
import org.csmslam.ros.testing.Mutations;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/** What the service keeps, refuses and puts first. */
public class MatchServiceTest {
  private static final MatchScan SCAN = new MatchScan(1, new short[1], new short[1]);

  @Rule public final Timeout timeout = Timeout.seconds(120);

  private final MatchService service = new MatchService(new CpuMatcher(1), "cpu", 1 << 20);

  /** A crop whose one wall is two cells to the right of the queries' centre. */
  private static MatchCrop crop(long id, int side, int value) {
    byte[] cells = new byte[side * side];
    cells[2] = (byte) value;
    return new MatchCrop(id, side, side, ByteBuffer.wrap(cells));
  }

  private static MatchQuery query(long crop) {
    return new MatchQuery(crop, 1, 0, 0, 0, -3, 3, -3, 3, -1, 1, 8, 1);
  }

  private static Request request(boolean background, long client, long crop, MatchCrop... crops) {
    return new Request(1, background, client, List.of(crops), List.of(SCAN), List.of(query(crop)));
  }

  private static List<MatchResult> found(int score) {
    return List.of(new MatchResult(true, score, 2, 0, 0));
  }

  @Test
  public void keepsEachClientsCropsApart() throws ServiceException {
    service.handle(request(false, 7, 1, crop(1, 4, 10)));
    service.handle(request(false, 8, 1, crop(1, 4, 20)));
    assertEquals(found(10), service.handle(request(true, 7, 1)).results());
    assertEquals(found(20), service.handle(request(false, 8, 1)).results());
    assertEquals(
        new Response(List.of(), List.of(1L), List.of(), "cpu"),
        service.handle(request(false, 9, 1)));
  }

  @Test
  public void aCropThatIsSentAgainReplacesTheOld() throws ServiceException {
    service.handle(request(false, 7, 1, crop(1, 4, 10)));
    service.handle(request(true, 7, 1, crop(1, 4, 0)));
    assertEquals(List.of(MatchResult.NONE), service.handle(request(false, 7, 1)).results());
  }

  @Test
  public void keepsNothingForClientZero() throws ServiceException {
    assertEquals(found(10), service.handle(request(false, 0, 1, crop(1, 4, 10))).results());
    assertEquals(List.of(1L), service.handle(request(false, 0, 1)).missingCrops());
  }

  @Test
  public void trackingNeitherFillsTheMemoryNorPushesOutALoopCrop() throws ServiceException {
    service.handle(request(true, 7, 1, crop(1, 320, 10)));
    for (int id = 2; id < 50; id++) {
      service.handle(request(false, 7, id, crop(id, 320, 20)));
    }
    assertEquals(found(10), service.handle(request(true, 7, 1)).results());
    assertEquals(found(20), service.handle(request(false, 7, 49)).results());
    assertEquals(List.of(40L), service.handle(request(false, 7, 40)).missingCrops());
  }

  @Test
  public void refusesABadRequestWithItsReasonBeforeAnySearch() {
    MatchService unused =
        new MatchService(
            (batch, priority) -> {
              throw new AssertionError("the back end was reached");
            },
            "cpu",
            1 << 20);
    MatchCrop good = crop(1, 4, 1);
    assertRefused(
        unused, "version 1, not 0", new Request(0, false, 1, List.of(), List.of(), List.of()));
    assertRefused(unused, "crop 5: a cell is outside", request(false, 1, 1, good, crop(5, 4, 64)));
    assertRefused(unused, "not 321 x 321", request(false, 1, 1, crop(1, 321, 1)));
    assertRefused(unused, "crop 1 comes twice", request(false, 1, 1, good, good));
    assertRefused(
        unused,
        "3 cells for 2 x 2",
        request(false, 1, 1, new MatchCrop(1, 2, 2, ByteBuffer.allocate(3))));
    MatchScan uneven = new MatchScan(1, new short[2], new short[1]);
    assertRefused(
        unused,
        "scan 1: 2 x values for 1 y",
        new Request(1, false, 1, List.of(good), List.of(uneven), List.of(query(1))));
    MatchQuery backwards = new MatchQuery(1, 1, 0, 0, 0, 3, -3, 0, 0, 0, 0, 1, 0);
    assertRefused(
        unused,
        "query 1: window x",
        new Request(1, false, 1, List.of(good), List.of(SCAN), List.of(query(1), backwards)));
    assertRefused(
        unused,
        "at most 1024 queries",
        new Request(
            1, false, 1, List.of(good), List.of(SCAN), Collections.nCopies(1025, query(1))));
  }

  @Test
  public void aDamagedRequestIsAnsweredOrRefused() {
    byte[] valid = MatchBatch.TYPE.request().encode(request(false, 7, 1, crop(1, 4, 10)));
    Random random = new Random(1);
    int answered = 0;
    int refused = 0;
    for (int i = 0; i < 3000; i++) {
      try {
        Request request = MatchBatch.TYPE.request().decode(Mutations.of(valid, random));
        answered += service.handle(request).results().size();
      } catch (MalformedMessageException | ServiceException e) {
        refused++;
      }
    }
    assertTrue(answered + " answered, " + refused + " refused", answered > 100 && refused > 100);
  }

  @Test
  public void backgroundCallsOfOtherClientsDoNotHoldUpTracking() throws Exception {
    CountDownLatch stuck = new CountDownLatch(2);
    CountDownLatch release = new CountDownLatch(1);
    ScanMatcher cpu = new CpuMatcher(1);
    ScanMatcher slowInBackground =
        (batch, priority) -> {
          if (priority == Priority.BACKGROUND) {
            stuck.countDown();
            Uninterruptibles.awaitUninterruptibly(release);
          }
          return cpu.match(batch, priority);
        };
    MatchService shared = new MatchService(slowInBackground, "cpu", 1 << 20);
    ExecutorService clients = Executors.newCachedThreadPool();
    List<Future<Response>> loops = new ArrayList<>();
    for (int client = 1; client <= 12; client++) {
      Request request = request(true, client, 1, crop(1, 4, 10));
      loops.add(clients.submit(() -> shared.handle(request)));
    }
    stuck.await();
    assertEquals(found(20), shared.handle(request(false, 99, 1, crop(1, 4, 20))).results());
    release.countDown();
    for (Future<Response> loop : loops) {
      assertEquals(found(10), loop.get().results());
    }
    clients.shutdown();
  }

  private static void assertRefused(MatchService service, String reason, Request request) {
    String message =
        assertThrows(ServiceException.class, () -> service.handle(request)).getMessage();
    assertTrue(message, message.contains(reason));
  }
}
