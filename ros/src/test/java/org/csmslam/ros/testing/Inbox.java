package org.csmslam.ros.testing;

import com.google.common.base.Ascii;
import com.google.common.collect.Iterables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.csmslam.ros.Node;
import org.csmslam.ros.msg.MessageType;

/** Collects the messages of a topic. */
public final class Inbox<T> implements Consumer<T> {
  private final String topic;
  private final List<T> messages = new ArrayList<>();

  public Inbox(String topic) {
    this.topic = topic;
  }

  public static <T> Inbox<T> of(Node node, String topic, MessageType<T> type) {
    Inbox<T> inbox = new Inbox<>(topic);
    node.subscribe(topic, type, 100_000, inbox);
    return inbox;
  }

  @Override
  public synchronized void accept(T message) {
    messages.add(message);
  }

  public synchronized List<T> all() {
    return List.copyOf(messages);
  }

  public synchronized int size() {
    return messages.size();
  }

  public synchronized void clear() {
    messages.clear();
  }

  /** All messages, once there are at least {@code count}. */
  public List<T> await(int count) {
    Await.until(
        () -> count + " messages on " + topic + "; got " + size(),
        Await.LIMIT,
        () -> size() >= count);
    return all();
  }

  /** The first message that passes the test, once there is one. */
  public T await(Predicate<T> test) {
    Await.until(
        () ->
            "a certain message on "
                + topic
                + "; the last of "
                + size()
                + " is "
                + Ascii.truncate(String.valueOf(Iterables.getLast(all(), null)), 2000, "..."),
        Await.LIMIT,
        () -> all().stream().anyMatch(test));
    return all().stream().filter(test).findFirst().orElseThrow();
  }
}
