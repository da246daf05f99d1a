package org.csmslam.rosjava;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import org.csmslam.ros.Parameters;
import org.ros.internal.node.client.ParameterClient;
import org.ros.internal.node.response.Response;
import org.ros.internal.node.server.NodeIdentifier;
import org.ros.namespace.GraphName;
import org.ros.node.ConnectedNode;

/** Uses rosjava's client directly, since its ParameterTree must be told each value's type. */
final class RosjavaParameters implements Parameters {
  private final ParameterClient client;
  private final UnaryOperator<String> resolver;

  RosjavaParameters(ConnectedNode node, UnaryOperator<String> resolver) {
    client =
        new ParameterClient(new NodeIdentifier(node.getName(), node.getUri()), node.getMasterUri());
    this.resolver = resolver;
  }

  @Override
  public Optional<Object> get(String name) {
    Response<Object> response = client.getParam(GraphName.of(resolver.apply(name)));
    return response.isSuccess() ? Optional.of(withLists(response.getResult())) : Optional.empty();
  }

  @Override
  public void set(String name, Object value) {
    GraphName key = GraphName.of(resolver.apply(name));
    if (value instanceof Boolean flag) {
      client.setParam(key, flag);
    } else if (value instanceof Integer whole) {
      client.setParam(key, whole);
    } else if (value instanceof Double number) {
      client.setParam(key, number);
    } else if (value instanceof List<?> list) {
      client.setParam(key, list);
    } else if (value instanceof Map<?, ?> map) {
      client.setParam(key, map);
    } else {
      client.setParam(key, (String) value);
    }
  }

  private static Object withLists(Object value) {
    if (value instanceof Object[] items) {
      return Arrays.stream(items).map(RosjavaParameters::withLists).toList();
    } else if (value instanceof Map<?, ?> members) {
      Map<String, Object> converted = new TreeMap<>();
      members.forEach((name, member) -> converted.put(name.toString(), withLists(member)));
      return converted;
    }
    return value;
  }
}
