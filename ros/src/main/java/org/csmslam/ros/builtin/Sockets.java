package org.csmslam.ros.builtin;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.net.HostAndPort;
import com.google.common.primitives.Ints;
import java.io.Closeable;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ProtocolException;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketException;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Opens and closes TCP connections the way ROS needs them. */
final class Sockets {
  /** The longest wait for a connection, a connection header or an XML-RPC exchange. */
  static final Duration HANDSHAKE = Duration.ofSeconds(10);

  private static final Pattern URI = Pattern.compile("(?:http|rosrpc)://([^/\\s]+)(?:/\\S*)?");

  private Sockets() {}

  /** The address in an http or rosrpc URI. java.net.URI would refuse a host with an underscore. */
  static HostAndPort address(String uri) throws ProtocolException {
    Matcher parts = URI.matcher(uri.strip());
    try {
      checkArgument(parts.matches());
      return HostAndPort.fromString(parts.group(1)).withDefaultPort(80);
    } catch (IllegalArgumentException e) {
      throw new ProtocolException("'" + uri + "' is not an address like http://host:11311");
    }
  }

  static Socket connect(HostAndPort address, Duration timeout) throws IOException {
    Socket socket = new Socket(Proxy.NO_PROXY);
    try {
      configure(socket);
      socket.connect(
          new InetSocketAddress(address.getHost(), address.getPort()),
          Math.max(1, Ints.saturatedCast(timeout.toMillis())));
      return socket;
    } catch (IOException e) {
      close(socket);
      throw e instanceof UnknownHostException
          ? new IOException("unknown host " + address.getHost(), e)
          : e;
    }
  }

  /** With Nagle's algorithm a service call takes 44 ms instead of one. */
  static void configure(Socket socket) throws SocketException {
    socket.setTcpNoDelay(true);
    socket.setKeepAlive(true);
  }

  static void close(Closeable socket) {
    try {
      socket.close();
    } catch (IOException e) {
      // The descriptor is released either way, and nobody waits for what was not sent.
    }
  }
}
