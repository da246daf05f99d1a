package org.csmslam.ros.builtin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.google.common.collect.Lists;
import com.google.common.primitives.Bytes;
import com.google.common.primitives.Ints;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketException;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.csmslam.ros.Node;
import org.csmslam.ros.Publisher;
import org.csmslam.ros.msg.Empty;
import org.csmslam.ros.msg.Float64;
import org.csmslam.ros.msg.MessageType;
import org.csmslam.ros.msg.Services;
import org.csmslam.ros.msg.Text;
import org.csmslam.ros.msg.WireReader;
import org.csmslam.ros.msg.WireWriter;
import org.csmslam.ros.testing.Await;
import org.csmslam.ros.testing.Child;
import org.csmslam.ros.testing.Inbox;
import org.csmslam.ros.testing.Mutations;
import org.csmslam.ros.testing.RosMaster;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.Timeout;

/** A node in a process of its own, with a heap of 128 MB, among peers that misbehave. */
public final class FaultsTest {
  @Rule public final RosMaster ros = RosMaster.late();
  @Rule public final Timeout timeout = Timeout.seconds(180);

  private Child echo;
  private Node node;
  private Publisher<Text> in;
  private Inbox<Text> out;

  private void startAll() throws Exception {
    ros.start();
    echo = ros.java(EchoNode.class);
    connectToEcho();
  }

  private void connectToEcho() throws InterruptedException {
    node = ros.node("test");
    in = node.advertise("in", Text.TYPE, 1000, true);
    out = Inbox.of(node, "out", Text.TYPE);
    echo.awaitOutput("started");
    assertEchoes("hello");
  }

  private void assertEchoes(String text) {
    in.publish(new Text(text));
    out.await(message -> message.data().equals(text));
  }

  private String lookUp(String method, String name) throws IOException {
    return XmlRpc.call(ros.uri(), method, List.of("/test", name), Await.LIMIT).toString();
  }

  private Socket open(String uri) throws IOException {
    Socket socket = ros.closeLater(Sockets.connect(Sockets.address(uri), Await.LIMIT));
    socket.setSoTimeout((int) Await.LIMIT.toMillis());
    return socket;
  }

  /** Sends bytes and waits until the node hangs up. */
  private void send(String uri, byte[] bytes, boolean thenEnd) throws IOException {
    try (Socket socket = open(uri)) {
      socket.getOutputStream().write(bytes);
      if (thenEnd) {
        socket.shutdownOutput();
      }
      socket.getInputStream().readAllBytes();
    } catch (SocketException e) {
      // The node hung up before it had read everything.
    }
  }

  private static byte[] length(int bytes) {
    return Ints.toByteArray(Integer.reverseBytes(bytes));
  }

  private static byte[] header(Map<String, String> fields) {
    byte[] header = ConnectionHeader.encode(new TreeMap<>(fields));
    return Bytes.concat(length(header.length), header);
  }

  @Test
  public void waitsForALateMaster() throws Exception {
    echo = ros.java(EchoNode.class);
    echo.awaitOutput("waiting for the ROS master at " + ros.uri());
    ros.start();
    connectToEcho();
  }

  @Test
  public void endsCleanlyOnASignal() throws Exception {
    startAll();
    echo.signal("TERM");
    echo.awaitExit();
    out.await(message -> message.data().equals("goodbye"));
    assertFalse(node.publishedTopics().containsKey("/out"));
    assertThrows(XmlRpc.Refusal.class, () -> lookUp("lookupService", "/ping"));
  }

  @Test
  public void answersRosnode() throws Exception {
    startAll();
    String info = ros.run("rosnode", "info", "/echo").awaitSuccess();
    assertTrue(info, info.matches("(?s).*Pid: " + echo.pid() + ".*topic: /out\\s+\\* to: /test.*"));
    ros.run("rosnode", "kill", "/echo").awaitSuccess();
    assertEquals(0, echo.awaitExit());
  }

  @Test
  public void aFailedStartIsOneLineAndStatusOne() throws Exception {
    ros.start();
    echo = ros.java(EchoNode.class, "_fail:=true");
    assertEquals(1, echo.awaitExit());
    assertEquals("[ERROR] [/echo] told to fail\n", echo.output());
  }

  @Test
  public void hearsAPublisherThatWasKilledAndRestarted() throws Exception {
    startAll();
    echo.close();
    echo = ros.java(EchoNode.class);
    assertEchoes("again");
  }

  @Test
  public void aStalledSubscriberCostsNeitherMemoryNorOthersTheirMessages() throws Exception {
    startAll();
    open(lookUp("lookupService", "/ping"))
        .getOutputStream()
        .write(header(Map.of("topic", "/out", "md5sum", "*")));
    String megabyte = "x".repeat(1 << 20);
    for (int i = 0; i < 160; i++) {
      assertEchoes(i + megabyte);
      out.clear();
    }
    echo.signal("TERM");
    echo.awaitExit();
  }

  @Test
  public void listensOnLoopbackOnly() throws Exception {
    startAll();
    List<String> addresses =
        ros.run("ss", "-Hltnp")
            .awaitSuccess()
            .lines()
            .filter(line -> line.contains("pid=" + echo.pid() + ","))
            .map(line -> line.split("\\s+")[3])
            .toList();
    assertEquals(2, addresses.size());
    addresses.forEach(address -> assertTrue(address, address.contains("127.0.0.1")));
  }

  @Test
  public void refusesMalformedAndOversizedRequestsAndLivesOn() throws Exception {
    startAll();
    String tcpRos = lookUp("lookupService", "/ping");
    String xmlRpc = lookUp("lookupNode", "/echo");
    byte[] ping = header(Map.of("service", "/ping", "md5sum", "*"));
    send(tcpRos, length(Integer.MAX_VALUE), false);
    echo.awaitOutput("a frame of 2147483647 bytes exceeds the limit of 262144");
    send(tcpRos, Bytes.concat(ping, length(100 << 20)), false);
    echo.awaitOutput("a frame of 104857600 bytes exceeds");
    send(xmlRpc, "POST / HTTP/1.1\r\nContent-Length: 9000000000\r\n\r\n".getBytes(UTF_8), false);
    echo.awaitOutput("body of 9000000000 bytes exceeds");
    send(xmlRpc, new byte[1 << 16], false);
    echo.awaitOutput("HTTP header is longer");

    String call =
        XmlRpcWriter.call("requestTopic", List.of("/test", "/out", List.of(List.of("TCPROS"))));
    byte[] post =
        ("POST / HTTP/1.1\r\nContent-Length: " + call.length() + "\r\n\r\n" + call).getBytes(UTF_8);
    Random random = new Random(3);
    for (int i = 0; i < 300; i++) {
      send(xmlRpc, Mutations.of(post, random), true);
      send(tcpRos, Mutations.of(Bytes.concat(ping, length(0)), random), true);
    }
    String refusing = "http://127.0.0.1:" + Sockets.address(tcpRos).getPort() + "/";
    List<String> many = IntStream.range(0, 2000).mapToObj(i -> refusing + i).toList();
    XmlRpc.call(
        xmlRpc,
        "publisherUpdate",
        List.of(
            "/test",
            "/in",
            Lists.asList(lookUp("lookupNode", "/test"), many.toArray(String[]::new))),
        Await.LIMIT);
    XmlRpc.call(
        xmlRpc,
        "publisherUpdate",
        List.of("/test", "/in", List.of(lookUp("lookupNode", "/test"))),
        Await.LIMIT);
    // Together these announce more than the heap holds.
    for (int i = 0; i < 20; i++) {
      open(tcpRos).getOutputStream().write(Bytes.concat(ping, length(12 << 20)));
    }
    assertEquals(
        "pong", node.connect("ping", Services.TRIGGER, Await.LIMIT).call(new Empty()).message());
    assertEchoes("still here");
    assertFalse(echo.output(), echo.output().contains("\tat "));
    assertTrue(echo.output(), echo.output().lines().count() < 50);
  }

  @Test
  public void namesAWrongTypeAndDropsAMalformedMessage() throws Exception {
    startAll();
    ros.node("wrong").advertise("in", Float64.TYPE, 1, true).publish(new Float64(1));
    echo.awaitOutput("/in is std_msgs/Float64, not std_msgs/String");
    MessageType<Integer> broken =
        new MessageType<>("std_msgs/String", "string data", WireReader::int32, WireWriter::int32);
    ros.node("broken").advertise("in", broken, 1, true).publish(Integer.MAX_VALUE);
    echo.awaitOutput("dropped a message on /in: malformed std_msgs/String");
    assertEchoes("still here");
  }
}
