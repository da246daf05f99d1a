package org.csmslam.ros.builtin;

import com.google.common.collect.Lists;
import java.io.IOException;
import java.net.ProtocolException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.csmslam.ros.Logger;
import org.csmslam.ros.Parameters;

/** The master and its parameter server, as one node calls them. */
final class Master implements Parameters {
  private final NodeOptions options;

  Master(NodeOptions options) {
    this.options = options;
  }

  /** Calls a method; the node's name goes before the arguments. */
  Object call(Duration timeout, String method, Object... arguments) throws IOException {
    return XmlRpc.call(
        options.masterUri(), method, Lists.asList(options.name(), arguments), timeout);
  }

  /** As {@link #call}, for what the node cannot do without. */
  Object require(String method, Object... arguments) {
    try {
      return call(Sockets.HANDSHAKE, method, arguments);
    } catch (IOException e) {
      throw failure(method, e);
    }
  }

  /** Waits until the master answers, and says so once if it does not at first. */
  void await(Logger log) throws InterruptedException {
    try {
      Sockets.address(options.masterUri());
    } catch (ProtocolException e) {
      throw new IllegalArgumentException("ROS_MASTER_URI: " + e.getMessage(), e);
    }
    for (boolean first = true; ; first = false) {
      try {
        call(Sockets.HANDSHAKE, "getUri");
        if (!first) {
          log.info("reached the ROS master");
        }
        return;
      } catch (IOException e) {
        if (first) {
          log.warn(
              "waiting for the ROS master at "
                  + options.masterUri()
                  + " ("
                  + e.getMessage()
                  + "); is roscore running?");
        }
        Thread.sleep(250);
      }
    }
  }

  Map<String, String> publishedTopics() {
    Map<String, String> types = new TreeMap<>();
    try {
      if (call(Sockets.HANDSHAKE, "getPublishedTopics", "") instanceof List<?> topics) {
        for (Object topic : topics) {
          if (topic instanceof List<?> pair && pair.size() == 2) {
            types.put(pair.get(0).toString(), pair.get(1).toString());
          }
        }
      }
      return types;
    } catch (IOException e) {
      return Map.of();
    }
  }

  @Override
  public Optional<Object> get(String name) {
    try {
      return Optional.of(call(Sockets.HANDSHAKE, "getParam", options.resolve(name)));
    } catch (XmlRpc.Refusal notSet) {
      return Optional.empty();
    } catch (IOException e) {
      throw failure("getParam", e);
    }
  }

  @Override
  public void set(String name, Object value) {
    require("setParam", options.resolve(name), value);
  }

  private IllegalStateException failure(String method, IOException cause) {
    return new IllegalStateException(
        method + " failed at the ROS master " + options.masterUri() + ": " + cause.getMessage(),
        cause);
  }
}
