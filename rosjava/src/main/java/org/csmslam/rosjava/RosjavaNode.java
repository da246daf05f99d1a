package org.csmslam.rosjava;

import static com.google.common.base.Preconditions.checkArgument;

import java.net.URI;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.csmslam.ros.Logger;
import org.csmslam.ros.Node;
import org.csmslam.ros.Parameters;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.ServiceClient;
import org.csmslam.ros.ServiceException;
import org.csmslam.ros.ServiceHandler;
import org.csmslam.ros.Subscriber;
import org.csmslam.ros.builtin.NodeOptions;
import org.csmslam.ros.msg.MessageType;
import org.csmslam.ros.msg.ServiceType;
import org.csmslam.rosjava.WireTypes.Wire;
import org.jboss.netty.buffer.ChannelBuffer;
import org.ros.internal.message.MessageBuffers;
import org.ros.internal.node.client.MasterClient;
import org.ros.master.client.TopicSystemState;
import org.ros.master.client.TopicType;
import org.ros.message.MessageListener;
import org.ros.message.MessageSerializationFactory;
import org.ros.node.ConnectedNode;

/** The node API on a rosjava node, which must not create topics or services of its own later. */
final class RosjavaNode implements Node, Logger {
  private static final int LEAST_INCOMING_QUEUE = 16;

  private final ConnectedNode node;
  private final Runnable shutdown;
  private final NodeOptions names;
  private final MessageSerializationFactory generatedTypes;
  private final WireTypes types = new WireTypes();
  private final MasterClient master;
  private final Parameters parameters;

  RosjavaNode(ConnectedNode node, Runnable shutdown) {
    this.node = node;
    this.shutdown = shutdown;
    // rosjava remaps a name only if it is spelt as in the remapping.
    Map<String, String> remappings = new HashMap<>();
    node.getResolver()
        .getRemappings()
        .forEach((from, to) -> remappings.put(from.toString(), to.toString()));
    names = new NodeOptions(node.getName().toString(), "", "", null, remappings, Map.of());
    generatedTypes = node.getMessageSerializationFactory();
    types.install(Internals.configuration(node));
    Internals.rememberPort(node);
    master = new MasterClient(node.getMasterUri());
    parameters = new RosjavaParameters(node, names::resolve);
  }

  @Override
  public String name() {
    return names.name();
  }

  @Override
  public String resolve(String name) {
    return names.resolve(name);
  }

  @Override
  public <T> Publisher<T> advertise(
      String topic, MessageType<T> type, int queueSize, boolean latch) {
    checkArgument(queueSize >= 1, "a queue holds at least one message, not %s", queueSize);
    return new RosjavaPublisher<>(
        node.newPublisher(resolve(topic), types.declare(type)), type, queueSize, latch);
  }

  @Override
  public <T> Subscriber subscribe(
      String topic, MessageType<T> type, int queueSize, Consumer<T> listener) {
    checkArgument(queueSize >= 1, "a queue holds at least one message, not %s", queueSize);
    AtomicBoolean warned = new AtomicBoolean();
    MessageListener<Object> decoder =
        message -> {
          try {
            listener.accept(type.decode(bytesOf(message, type)));
          } catch (RuntimeException e) {
            // An exception would end rosjava's thread for this topic.
            if (!warned.getAndSet(true)) {
              warn("dropping a message on " + resolve(topic) + ": " + e.getMessage());
            }
          }
        };
    org.ros.node.topic.Subscriber<Object> subscriber =
        node.newSubscriber(resolve(topic), types.declare(type));
    subscriber.addMessageListener(decoder, queueSize);
    Internals.setQueueSize(subscriber, Math.max(LEAST_INCOMING_QUEUE, queueSize));
    AtomicBoolean closed = new AtomicBoolean();
    return () -> {
      if (!closed.getAndSet(true)) {
        subscriber.shutdown();
      }
    };
  }

  @Override
  public <Q, R> void serve(String service, ServiceType<Q, R> type, ServiceHandler<Q, R> handler) {
    node.<Wire, Wire>newServiceServer(
        resolve(service),
        types.declare(type).getType(),
        (request, response) -> {
          try {
            response.bytes =
                type.response().encode(handler.handle(type.request().decode(request.bytes)));
          } catch (ServiceException | RuntimeException e) {
            throw new org.ros.exception.ServiceException(String.valueOf(e.getMessage()), e);
          }
        });
  }

  @Override
  public <Q, R> ServiceClient<Q, R> connect(
      String service, ServiceType<Q, R> type, Duration timeout) throws ServiceException {
    String resolved = resolve(service);
    URI uri;
    try {
      uri = node.lookupServiceUri(resolved);
    } catch (RuntimeException e) {
      throw new ServiceException("cannot look up " + resolved + ": " + e.getMessage(), e);
    }
    if (uri == null) {
      throw new ServiceException("no node offers " + resolved);
    }
    return new RosjavaServiceClient<>(node, resolved, uri, type, timeout);
  }

  @Override
  public Parameters parameters() {
    return parameters;
  }

  @Override
  public Map<String, String> publishedTopics() {
    Map<String, String> topics = new HashMap<>();
    try {
      // rosjava cannot read the master's answer to getPublishedTopics.
      for (TopicType topic : master.getTopicTypes(node.getName()).getResult()) {
        topics.put(topic.getName(), topic.getMessageType());
      }
      topics
          .keySet()
          .retainAll(
              master.getSystemState(node.getName()).getResult().getTopics().stream()
                  .filter(topic -> !topic.getPublishers().isEmpty())
                  .map(TopicSystemState::getTopicName)
                  .toList());
    } catch (RuntimeException e) {
      return Map.of();
    }
    return topics;
  }

  @Override
  public long nowNanos() {
    return node.getCurrentTime().totalNsecs();
  }

  @Override
  public Logger log() {
    return this;
  }

  @Override
  public void info(String message) {
    node.getLog().info(message);
  }

  @Override
  public void warn(String message) {
    node.getLog().warn(message);
  }

  @Override
  public void error(String message) {
    node.getLog().error(message);
  }

  @Override
  public void shutdown() {
    shutdown.run();
  }

  /** rosjava subscribes to /clock before we come, and so delivers it as a generated message. */
  private byte[] bytesOf(Object message, MessageType<?> type) {
    if (message instanceof Wire wire) {
      return wire.bytes;
    }
    ChannelBuffer buffer = MessageBuffers.dynamicBuffer();
    generatedTypes.newMessageSerializer(type.name()).serialize(message, buffer);
    return WireTypes.read(buffer).bytes;
  }
}
