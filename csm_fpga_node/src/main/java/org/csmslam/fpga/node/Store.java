package org.csmslam.fpga.node;

import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.csmslam.core.match.ScanMatcher.Priority;
import org.jspecify.annotations.Nullable;

/**
 * The crops, or the scans, that clients have sent, within a budget of bytes.
 *
 * <p>The least recently used go first. Each priority has its own share, since tracking sends a
 * stream of crops that are used once and would push out those that loop searches come back to.
 */
final class Store<T> {
  private static final int BYTES_PER_ENTRY = 160;

  private final ToIntFunction<T> size;
  private final Share tracking;
  private final Share background;

  Store(long budgetBytes, ToIntFunction<T> size) {
    this.size = size;
    tracking = new Share(budgetBytes / 4);
    background = new Share(budgetBytes - budgetBytes / 4);
  }

  /** Keeps a value, in place of any that had the same name. */
  synchronized void put(long client, long id, T value, Priority priority) {
    Name name = new Name(client, id);
    tracking.remove(name);
    background.remove(name);
    (priority == Priority.TRACKING ? tracking : background).add(name, value);
  }

  synchronized @Nullable T get(long client, long id) {
    Name name = new Name(client, id);
    T value = tracking.values.get(name);
    return value != null ? value : background.values.get(name);
  }

  synchronized long bytes() {
    return tracking.bytes + background.bytes;
  }

  private record Name(long client, long id) {}

  private final class Share {
    private final Map<Name, T> values = new LinkedHashMap<>(16, 0.75f, true);
    private final long budget;
    private long bytes;

    Share(long budget) {
      this.budget = budget;
    }

    void add(Name name, T value) {
      values.put(name, value);
      bytes += weight(value);
      for (Iterator<T> oldest = values.values().iterator(); bytes > budget; oldest.remove()) {
        bytes -= weight(oldest.next());
      }
    }

    void remove(Name name) {
      T value = values.remove(name);
      if (value != null) {
        bytes -= weight(value);
      }
    }

    private int weight(T value) {
      return size.applyAsInt(value) + BYTES_PER_ENTRY;
    }
  }
}
