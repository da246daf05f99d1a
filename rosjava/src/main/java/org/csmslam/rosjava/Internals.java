package org.csmslam.rosjava;

import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jboss.netty.channel.Channel;
import org.jboss.netty.channel.group.ChannelGroup;
import org.ros.address.AdvertiseAddress;
import org.ros.concurrent.CircularBlockingDeque;
import org.ros.internal.node.server.SlaveServer;
import org.ros.internal.node.service.DefaultServiceClient;
import org.ros.internal.transport.tcp.TcpClientManager;
import org.ros.node.ConnectedNode;
import org.ros.node.NodeConfiguration;
import org.ros.node.topic.Publisher;
import org.ros.node.topic.Subscriber;

/**
 * Every private field of rosjava 0.3.6 that this module touches. Its public interface offers no way
 * to add message types to a running node, to size queues, or to learn that a connection has ended.
 */
final class Internals {
  private Internals() {}

  /** The node's own copy, which it consults for each new topic and service. */
  static NodeConfiguration configuration(ConnectedNode node) {
    return (NodeConfiguration) get(node, "nodeConfiguration");
  }

  /** The socket for topics and services. A shutdown request closes it and does nothing else. */
  static Channel listeningChannel(ConnectedNode node) {
    return (Channel) get(node, "slaveServer", "tcpRosServer", "outgoingChannel");
  }

  /** rosjava asks a closed socket for its port as it withdraws services, and fails to end. */
  static void rememberPort(ConnectedNode node) {
    AdvertiseAddress address = ((SlaveServer) get(node, "slaveServer")).getTcpRosAdvertiseAddress();
    address.setStaticPort(address.getPort());
  }

  static ChannelGroup subscriberChannels(Publisher<?> publisher) {
    return (ChannelGroup) get(publisher, "outgoingMessageQueue", "channelGroup");
  }

  static TcpClientManager connections(DefaultServiceClient<?, ?> client) {
    return (TcpClientManager) get(client, "tcpClientManager");
  }

  /** rosjava passes all outgoing messages through a ring of 16, which loses those of a burst. */
  static void setQueueSize(Publisher<?> publisher, int size) {
    resize((CircularBlockingDeque<?>) get(publisher, "outgoingMessageQueue", "deque"), size);
  }

  /** And likewise all incoming ones. */
  static void setQueueSize(Subscriber<?> subscriber, int size) {
    Object ring = get(subscriber, "incomingMessageQueue", "messageReceiver", "lazyMessages");
    resize((CircularBlockingDeque<?>) ring, size);
  }

  private static <T> void resize(CircularBlockingDeque<T> ring, int size) {
    synchronized (get(ring, "mutex")) {
      List<T> held = new ArrayList<>();
      ring.forEach(held::add);
      set(ring, "deque", new Object[size]);
      set(ring, "limit", size);
      set(ring, "start", 0);
      set(ring, "length", 0);
      held.forEach(ring::addLast);
    }
  }

  private static Object get(Object root, String... path) {
    Object value = root;
    try {
      for (String name : path) {
        value = Objects.requireNonNull(field(value, name).get(value));
      }
    } catch (ReflectiveOperationException e) {
      throw wrongVersion(e);
    }
    return value;
  }

  private static void set(Object owner, String name, Object value) {
    try {
      field(owner, name).set(owner, value);
    } catch (ReflectiveOperationException e) {
      throw wrongVersion(e);
    }
  }

  private static Field field(Object owner, String name) throws NoSuchFieldException {
    Field field = owner.getClass().getDeclaredField(name);
    field.setAccessible(true);
    return field;
  }

  private static IllegalStateException wrongVersion(ReflectiveOperationException cause) {
    return new IllegalStateException("this is not rosjava 0.3.6: " + cause, cause);
  }
}
