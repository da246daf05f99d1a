package org.csmslam.rosjava;

import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.csmslam.ros.msg.MessageType;
import org.csmslam.ros.msg.ServiceType;
import org.jboss.netty.buffer.ChannelBuffer;
import org.ros.internal.message.definition.MessageDefinitionReflectionProvider;
import org.ros.internal.message.service.ServiceDescription;
import org.ros.internal.message.service.ServiceDescriptionFactory;
import org.ros.internal.message.service.ServiceResponseMessageFactory;
import org.ros.internal.message.topic.TopicDescription;
import org.ros.internal.message.topic.TopicDescriptionFactory;
import org.ros.message.MessageDeserializer;
import org.ros.message.MessageSerializationFactory;
import org.ros.message.MessageSerializer;
import org.ros.node.NodeConfiguration;

/**
 * Teaches a rosjava node our types. To rosjava each message is a {@link Wire}, so no generated
 * class is needed, and a malformed message cannot end one of its threads.
 */
@SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As rosjava's interfaces demand.
final class WireTypes implements MessageSerializationFactory {
  /** A serialised message. rosjava has a service fill in a blank one. */
  static final class Wire {
    byte[] bytes;

    Wire(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final Map<String, TopicDescription> topics = new ConcurrentHashMap<>();
  private final Map<String, ServiceDescription> services = new ConcurrentHashMap<>();

  /** Takes over all topics and services that the node creates from now on. */
  void install(NodeConfiguration configuration) {
    configuration.setMessageSerializationFactory(this);
    configuration.setServiceResponseMessageFactory(
        new ServiceResponseMessageFactory(new MessageDefinitionReflectionProvider()) {
          @Override
          public <T> T newFromType(String type) {
            return (T) new Wire(new byte[0]);
          }
        });
    configuration.setTopicDescriptionFactory(
        new TopicDescriptionFactory(new MessageDefinitionReflectionProvider()) {
          @Override
          public TopicDescription newFromType(String type) {
            return Objects.requireNonNull(topics.get(type));
          }
        });
    configuration.setServiceDescriptionFactory(
        new ServiceDescriptionFactory(new MessageDefinitionReflectionProvider()) {
          @Override
          public ServiceDescription newFromType(String type) {
            return Objects.requireNonNull(services.get(type));
          }
        });
  }

  /** Returns the type's name. */
  String declare(MessageType<?> type) {
    topics.put(type.name(), new TopicDescription(type.name(), type.definition(), type.md5()));
    return type.name();
  }

  ServiceDescription declare(ServiceType<?, ?> type) {
    ServiceDescription description =
        new ServiceDescription(type.name(), type.definition(), type.md5());
    services.put(type.name(), description);
    return description;
  }

  @Override
  public <T> MessageSerializer<T> newMessageSerializer(String type) {
    return (message, buffer) -> buffer.writeBytes(((Wire) message).bytes);
  }

  @Override
  public <T> MessageDeserializer<T> newMessageDeserializer(String type) {
    return buffer -> (T) read(buffer);
  }

  @Override
  public <T> MessageSerializer<T> newServiceRequestSerializer(String type) {
    return newMessageSerializer(type);
  }

  @Override
  public <T> MessageDeserializer<T> newServiceRequestDeserializer(String type) {
    return newMessageDeserializer(type);
  }

  @Override
  public <T> MessageSerializer<T> newServiceResponseSerializer(String type) {
    return newMessageSerializer(type);
  }

  @Override
  public <T> MessageDeserializer<T> newServiceResponseDeserializer(String type) {
    return newMessageDeserializer(type);
  }

  static Wire read(ChannelBuffer buffer) {
    byte[] bytes = new byte[buffer.readableBytes()];
    buffer.readBytes(bytes);
    return new Wire(bytes);
  }
}
