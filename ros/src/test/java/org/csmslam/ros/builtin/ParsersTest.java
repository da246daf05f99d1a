package org.csmslam.ros.builtin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertNotNull;
import static org.junit.Assert.assertThrows;
import static org.junit.Assert.assertTrue;

import com.google.common.net.HostAndPort;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.net.ProtocolException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.csmslam.ros.testing.Mutations;
import org.junit.Rule;
import org.junit.Test;
import org.junit.rules.TemporaryFolder;

/** XML-RPC, HTTP and connection headers, valid and damaged. */
public final class ParsersTest {
  private static final List<Object> VALUES =
      List.of(
          "a <b> & é\r\n",
          "",
          -7,
          1e-9,
          true,
          List.of(List.of(), List.of("TCPROS")),
          Map.of("k", Map.of("x", 1)));

  @Rule public final TemporaryFolder folder = new TemporaryFolder();

  private interface Parser {
    Object parse(byte[] input) throws IOException;
  }

  private static String callWith(String value) {
    return "<methodCall><methodName>m</methodName><params><param>"
        + value
        + "</param></params></methodCall>";
  }

  private static void fuzz(byte[] valid, Parser parser) throws IOException {
    assertNotNull(parser.parse(valid));
    Random random = new Random(2);
    int refused = 0;
    for (int i = 0; i < 5000; i++) {
      try {
        assertNotNull(parser.parse(Mutations.of(valid, random)));
      } catch (ProtocolException | EOFException e) {
        refused++;
      }
    }
    assertTrue("refused " + refused, refused > 1000);
  }

  @Test
  public void valuesSurviveTheRoundTrip() throws IOException {
    assertEquals(
        new XmlRpcReader.Call("m", VALUES), XmlRpcReader.call(XmlRpcWriter.call("m", VALUES)));
    assertEquals(VALUES, XmlRpcReader.response(XmlRpcWriter.response(VALUES)));
  }

  @Test
  public void readsTheDialectsOfRoscppAndPython() throws IOException {
    assertEquals(
        List.of(" bare "), XmlRpcReader.call(callWith("<value> bare </value>")).arguments());
    assertEquals(
        List.of(Double.NEGATIVE_INFINITY),
        XmlRpcReader.call(callWith("<value>\n<double>-inf</double>\n</value>")).arguments());
  }

  @Test
  public void refusesEntities() throws IOException {
    Path file = Files.writeString(folder.newFile().toPath(), "content");
    for (String definition : List.of("\"text\"", "SYSTEM \"" + file.toUri() + "\"")) {
      String document =
          "<!DOCTYPE methodCall [<!ENTITY e " + definition + ">]>" + callWith("<value>&e;</value>");
      assertEquals(
          "XML-RPC must not have a DTD",
          assertThrows(ProtocolException.class, () -> XmlRpcReader.call(document)).getMessage());
    }
    assertThrows(ProtocolException.class, () -> XmlRpcReader.call(callWith("<value>&e;</value>")));
  }

  @Test
  public void refusesDeepNesting() {
    String deep = "<value><array><data>".repeat(10_000) + "</data></array></value>".repeat(10_000);
    assertTrue(
        assertThrows(ProtocolException.class, () -> XmlRpcReader.call(callWith(deep)))
            .getMessage()
            .contains("deep"));
  }

  @Test
  public void damagedXmlRpcIsReadOrRefused() throws IOException {
    fuzz(
        XmlRpcWriter.call("m", VALUES).getBytes(UTF_8),
        bytes -> XmlRpcReader.call(new String(bytes, UTF_8)));
    fuzz(
        XmlRpcWriter.response(VALUES).getBytes(UTF_8),
        bytes -> XmlRpcReader.response(new String(bytes, UTF_8)));
  }

  @Test
  public void damagedHttpIsReadOrRefused() throws IOException {
    fuzz(
        "POST / HTTP/1.1\r\nContent-length: 4\r\n\r\nbody".getBytes(UTF_8),
        bytes -> XmlRpc.readBody(new ByteArrayInputStream(bytes), 100));
  }

  @Test
  public void damagedConnectionHeadersAreReadOrRefused() throws IOException {
    Map<String, String> fields =
        new TreeMap<>(Map.of("topic", "/scan", "message_definition", "byte A=1", "empty", ""));
    assertEquals(fields, ConnectionHeader.decode(ConnectionHeader.encode(fields)));
    fuzz(ConnectionHeader.encode(fields), ConnectionHeader::decode);
  }

  @Test
  public void damagedAddressesAreReadOrRefused() throws IOException {
    assertEquals(
        HostAndPort.fromParts("my_robot", 11311), Sockets.address("http://my_robot:11311/"));
    fuzz(
        "rosrpc://[::1]:40000".getBytes(UTF_8), bytes -> Sockets.address(new String(bytes, UTF_8)));
  }
}
