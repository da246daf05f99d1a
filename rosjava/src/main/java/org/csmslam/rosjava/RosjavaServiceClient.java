package org.csmslam.rosjava;

import com.google.common.base.Throwables;
import com.google.common.util.concurrent.ThreadFactoryBuilder;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.csmslam.ros.ServiceClient;
import org.csmslam.ros.ServiceException;
import org.csmslam.ros.msg.MalformedMessageException;
import org.csmslam.ros.msg.ServiceType;
import org.csmslam.rosjava.WireTypes.Wire;
import org.jboss.netty.channel.Channel;
import org.jboss.netty.channel.ChannelHandlerContext;
import org.jboss.netty.channel.ChannelStateEvent;
import org.jboss.netty.channel.ExceptionEvent;
import org.ros.concurrent.DefaultScheduledExecutorService;
import org.ros.exception.RemoteException;
import org.ros.internal.node.service.DefaultServiceClient;
import org.ros.internal.node.service.ServiceDeclaration;
import org.ros.internal.node.service.ServiceIdentifier;
import org.ros.internal.transport.tcp.AbstractNamedChannelHandler;
import org.ros.namespace.GraphName;
import org.ros.node.ConnectedNode;
import org.ros.node.service.ServiceResponseListener;

/**
 * A connection of its own to a service, with deadlines. A rosjava node would share one among all
 * callers, and wait for ever on a server that has died.
 */
final class RosjavaServiceClient<Q, R> implements ServiceClient<Q, R> {
  private final String service;
  private final ServiceType<Q, R> type;
  private final Duration timeout;
  private final ScheduledExecutorService threads =
      new DefaultScheduledExecutorService(
          Executors.newCachedThreadPool(new ThreadFactoryBuilder().setDaemon(true).build()));
  private final DefaultServiceClient<Wire, Wire> client;
  private final CompletableFuture<Channel> channel = new CompletableFuture<>();
  private volatile CompletableFuture<Wire> answer = new CompletableFuture<>();
  private volatile boolean broken;

  RosjavaServiceClient(
      ConnectedNode node, String service, URI uri, ServiceType<Q, R> type, Duration timeout)
      throws ServiceException {
    this.service = service;
    this.type = type;
    this.timeout = timeout;
    WireTypes types = new WireTypes();
    ServiceIdentifier identifier = new ServiceIdentifier(GraphName.of(service), uri);
    client =
        DefaultServiceClient.newDefault(
            node.getName(),
            new ServiceDeclaration(identifier, types.declare(type)),
            types.newServiceRequestSerializer(type.name()),
            types.newServiceResponseDeserializer(type.name()),
            node.getServiceRequestMessageFactory(),
            threads);
    Internals.connections(client).addNamedChannelHandler(new Watcher());
    try {
      exchange(
          done -> {
            client.connect(uri);
            done.complete(new Wire(new byte[0]));
          });
    } catch (ServiceException e) {
      close();
      throw e;
    }
  }

  @Override
  public synchronized R call(Q request) throws ServiceException {
    Wire sent = new Wire(type.request().encode(request));
    Wire received = exchange(done -> client.call(sent, completing(done)));
    try {
      return type.response().decode(received.bytes);
    } catch (MalformedMessageException e) {
      throw new ServiceException(service + ": " + e.getMessage(), e);
    }
  }

  /** Also ends the threads that rosjava starts for each connection and never stops. */
  @Override
  public void close() {
    breakOff("the connection was closed");
    Thread closer =
        new Thread(
            () -> {
              Channel opened = channel.join();
              opened.close().awaitUninterruptibly();
              opened.getFactory().shutdown();
              threads.shutdownNow();
            });
    closer.setDaemon(true);
    closer.start();
  }

  /** Runs a step on another thread, since rosjava may block in it, and waits for its outcome. */
  private Wire exchange(Consumer<CompletableFuture<Wire>> step) throws ServiceException {
    CompletableFuture<Wire> done = new CompletableFuture<>();
    answer = done;
    try {
      if (broken) {
        throw new RejectedExecutionException();
      }
      threads.execute(
          () -> {
            try {
              step.accept(done);
            } catch (RuntimeException e) {
              done.completeExceptionally(Throwables.getRootCause(e));
            }
          });
      return done.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    } catch (RejectedExecutionException e) {
      throw new ServiceException(service + ": the connection was closed", e);
    } catch (ExecutionException e) {
      String reason = Throwables.getRootCause(e).getMessage();
      throw new ServiceException(service + ": " + (reason == null ? "no handshake" : reason), e);
    } catch (TimeoutException e) {
      broken = true;
      throw new ServiceException(service + ": no answer within " + timeout.toMillis() + " ms", e);
    } catch (InterruptedException e) {
      broken = true;
      Thread.currentThread().interrupt();
      throw new ServiceException(service + ": interrupted", e);
    }
  }

  private void breakOff(String reason) {
    broken = true;
    answer.completeExceptionally(new ServiceException(reason));
  }

  private static ServiceResponseListener<Wire> completing(CompletableFuture<Wire> done) {
    return new ServiceResponseListener<>() {
      @Override
      public void onSuccess(Wire response) {
        done.complete(response);
      }

      @Override
      public void onFailure(RemoteException e) {
        done.completeExceptionally(e);
      }
    };
  }

  private final class Watcher extends AbstractNamedChannelHandler {
    @Override
    public String getName() {
      return "Watcher";
    }

    @Override
    public void channelOpen(ChannelHandlerContext context, ChannelStateEvent event) {
      event.getChannel().getConfig().setOption("tcpNoDelay", true);
      channel.complete(event.getChannel());
      context.sendUpstream(event);
    }

    @Override
    public void channelClosed(ChannelHandlerContext context, ChannelStateEvent event) {
      breakOff("the connection was closed");
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, ExceptionEvent event) {
      breakOff(String.valueOf(event.getCause().getMessage()));
    }
  }
}
