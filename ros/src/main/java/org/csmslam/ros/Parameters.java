package org.csmslam.ros;

import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The master's parameter server. A value is a Boolean, Integer, Double, String, List, or a Map for
 * a namespace. Methods throw an unchecked exception if the master is gone.
 */
public interface Parameters {
  Optional<Object> get(String name);

  void set(String name, Object value);

  /** The parameters directly in a namespace, such as {@code ~}, sorted by name. */
  default Map<String, Object> in(String namespace) {
    Map<String, Object> values = new TreeMap<>();
    if (get(namespace).orElse(Map.of()) instanceof Map<?, ?> found) {
      found.forEach((name, value) -> values.put(name.toString(), value));
    }
    return values;
  }
}
