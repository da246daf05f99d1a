package org.csmslam.core.match;

import static com.google.common.base.Preconditions.checkArgument;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ConcurrentLinkedDeque;

/** The tuned matcher for the CPU. */
public final class CpuMatcher implements ScanMatcher {
  private final ConcurrentLinkedDeque<Search> idle = new ConcurrentLinkedDeque<>();

  /** A matcher that works on each batch with at most this many threads, the caller's included. */
  public CpuMatcher(int threads) {
    checkArgument(threads >= 1, "threads must be at least 1, not %s", threads);
  }

  @Override
  public List<Optional<Match>> match(List<Query> batch, Priority priority) {
    Search search = idle.poll();
    if (search == null) {
      search = new Search();
    }
    List<Optional<Match>> answers = new ArrayList<>();
    for (Query query : batch) {
      search.cells.load(query.crop());
      boolean wide = query.window().width() * query.window().height() > 128;
      answers.add(
          Rank.answer(search.run(query, wide ? search.cells.bounds() : null), query.minScore()));
    }
    idle.push(search);
    return answers;
  }
}
