package org.csmslam.fpga.node;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.csmslam.core.match.Crop;
import org.csmslam.core.match.FixedPose;
import org.csmslam.core.match.FixedScan;
import org.csmslam.core.match.Match;
import org.csmslam.core.match.Query;
import org.csmslam.core.match.ScanMatcher;
import org.csmslam.core.match.ScanMatcher.Priority;
import org.csmslam.core.match.Window;
import org.csmslam.ros.ServiceException;
import org.csmslam.ros.ServiceHandler;
import org.csmslam.ros.match.MatchBatch;
import org.csmslam.ros.match.MatchBatch.Request;
import org.csmslam.ros.match.MatchBatch.Response;
import org.csmslam.ros.match.MatchCrop;
import org.csmslam.ros.match.MatchQuery;
import org.csmslam.ros.match.MatchResult;
import org.csmslam.ros.match.MatchScan;
import org.csmslam.ros.msg.KeyValue;
import org.jspecify.annotations.Nullable;

/** Answers MatchBatch calls. A back end sees nothing of a call until all of it has been checked. */
final class MatchService implements ServiceHandler<Request, Response> {
  private final ScanMatcher matcher;
  private final String backend;
  private final Store<Crop> crops;
  private final Store<FixedScan> scans;

  // Each search in progress takes memory, and a background one takes processor time from tracking.
  private final Semaphore trackingSlots = new Semaphore(8, true);
  private final Semaphore backgroundSlots = new Semaphore(2, true);

  private final LongAdder trackingQueries = new LongAdder();
  private final LongAdder backgroundQueries = new LongAdder();
  private final LongAdder searchNanos = new LongAdder();
  private final LongAdder cropsReceived = new LongAdder();
  private final LongAdder scansReceived = new LongAdder();
  private final LongAdder incompleteCalls = new LongAdder();
  private final LongAdder refusedCalls = new LongAdder();

  MatchService(ScanMatcher matcher, String backend, long storeBytes) {
    this.matcher = matcher;
    this.backend = backend;
    crops = new Store<>(storeBytes - storeBytes / 8, crop -> crop.width() * crop.height());
    scans = new Store<>(storeBytes / 8, scan -> 2 * Short.BYTES * scan.size());
  }

  @Override
  public Response handle(Request request) throws ServiceException {
    Priority priority = request.background() ? Priority.BACKGROUND : Priority.TRACKING;
    Named<Crop> namedCrops = new Named<>(crops, request.client());
    Named<FixedScan> namedScans = new Named<>(scans, request.client());
    List<Query> batch;
    try {
      batch = read(request, namedCrops, namedScans);
    } catch (IllegalArgumentException e) {
      refusedCalls.increment();
      throw new ServiceException("bad request: " + e.getMessage(), e);
    }
    namedCrops.keepSent(priority);
    namedScans.keepSent(priority);
    cropsReceived.add(request.crops().size());
    scansReceived.add(request.scans().size());
    if (batch.size() < request.queries().size()) {
      incompleteCalls.increment();
      return new Response(
          List.of(), List.copyOf(namedCrops.missing), List.copyOf(namedScans.missing), backend);
    }
    return new Response(search(batch, priority), List.of(), List.of(), backend);
  }

  /** The counts for /diagnostics. */
  List<KeyValue> figures() {
    return List.of(
        figure("tracking queries", trackingQueries.sum()),
        figure("background queries", backgroundQueries.sum()),
        figure("search time (ms)", searchNanos.sum() / 1_000_000),
        figure("crops received", cropsReceived.sum()),
        figure("scans received", scansReceived.sum()),
        figure("bytes held", crops.bytes() + scans.bytes()),
        figure("calls that missed data", incompleteCalls.sum()),
        figure("calls refused", refusedCalls.sum()));
  }

  /** The request's queries, without those whose crop or scan is missing. */
  private static List<Query> read(Request request, Named<Crop> crops, Named<FixedScan> scans) {
    checkArgument(
        request.version() == MatchBatch.VERSION,
        "this bridge speaks version %s, not %s",
        MatchBatch.VERSION,
        request.version());
    checkCount("crops", request.crops(), MatchBatch.MAX_CROPS);
    checkCount("scans", request.scans(), MatchBatch.MAX_QUERIES);
    checkCount("queries", request.queries(), MatchBatch.MAX_QUERIES);
    for (MatchCrop m : request.crops()) {
      crops.add("crop", m.id(), () -> new Crop(m.width(), m.height(), m.cells().array()));
    }
    for (MatchScan m : request.scans()) {
      scans.add("scan", m.id(), () -> new FixedScan(m.x(), m.y()));
    }
    List<Query> batch = new ArrayList<>();
    for (int i = 0; i < request.queries().size(); i++) {
      MatchQuery m = request.queries().get(i);
      Crop crop = crops.find(m.crop());
      FixedScan scan = scans.find(m.scan());
      if (crop != null && scan != null) {
        batch.add(checked("query", i, () -> query(m, crop, scan)));
      }
    }
    return batch;
  }

  private static Query query(MatchQuery m, Crop crop, FixedScan scan) {
    Window window =
        new Window(m.minX(), m.maxX(), m.minY(), m.maxY(), m.minTurn(), m.maxTurn(), m.angleStep());
    return new Query(crop, scan, new FixedPose(m.x(), m.y(), m.angle()), window, m.minScore());
  }

  private List<MatchResult> search(List<Query> batch, Priority priority) {
    if (batch.isEmpty()) {
      return List.of();
    }
    Semaphore slots = priority == Priority.TRACKING ? trackingSlots : backgroundSlots;
    slots.acquireUninterruptibly();
    try {
      long start = System.nanoTime();
      List<Optional<Match>> answers = matcher.match(batch, priority);
      searchNanos.add(System.nanoTime() - start);
      (priority == Priority.TRACKING ? trackingQueries : backgroundQueries).add(batch.size());
      return answers.stream().map(MatchService::result).toList();
    } finally {
      slots.release();
    }
  }

  private static MatchResult result(Optional<Match> answer) {
    return answer
        .map(match -> new MatchResult(true, match.score(), match.dx(), match.dy(), match.turn()))
        .orElse(MatchResult.NONE);
  }

  private static void checkCount(String what, List<?> items, int limit) {
    checkArgument(
        items.size() <= limit, "a call takes at most %s %s, not %s", limit, what, items.size());
  }

  /** Builds a value, whose constructor checks it, and names it if that fails. */
  private static <T> T checked(String what, long id, Supplier<T> value) {
    try {
      return value.get();
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          what + " " + Long.toUnsignedString(id) + ": " + e.getMessage(), e);
    }
  }

  private static KeyValue figure(String name, long value) {
    return new KeyValue(name, Long.toString(value));
  }

  /** The crops or scans that one call can name: its own, then those kept from earlier calls. */
  private static final class Named<T> {
    private static final long ANONYMOUS = 0;

    private final Store<T> store;
    private final long client;
    private final Map<Long, T> sent = new HashMap<>();
    private final Set<Long> missing = new LinkedHashSet<>();

    Named(Store<T> store, long client) {
      this.store = store;
      this.client = client;
    }

    void add(String what, long id, Supplier<T> value) {
      if (sent.put(id, checked(what, id, value)) != null) {
        throw new IllegalArgumentException(what + " " + Long.toUnsignedString(id) + " comes twice");
      }
    }

    @Nullable T find(long id) {
      T value = sent.containsKey(id) ? sent.get(id) : store.get(client, id);
      if (value == null) {
        missing.add(id);
      }
      return value;
    }

    void keepSent(Priority priority) {
      if (client != ANONYMOUS) {
        sent.forEach((id, value) -> store.put(client, id, value, priority));
      }
    }
  }
}
