package org.csmslam.ros.builtin;

import static com.google.common.base.Preconditions.checkArgument;

import com.google.common.base.Ascii;
import com.google.common.base.CharMatcher;
import java.io.StringReader;
import java.net.ProtocolException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/** Reads XML-RPC documents. One with a DTD is refused, so no entity is ever defined or fetched. */
final class XmlRpcReader {
  static final int MAX_DEPTH = 32;
  static final int MAX_VALUES = 200_000;

  /** A method's name and its arguments. */
  record Call(String method, List<Object> arguments) {}

  private interface Grammar<T> {
    T read(XmlRpcReader reader) throws XMLStreamException;
  }

  private final XMLStreamReader xml;
  private int values;

  private XmlRpcReader(XMLStreamReader xml) {
    this.xml = xml;
  }

  static Call call(String document) throws ProtocolException {
    return read(document, XmlRpcReader::methodCall);
  }

  /** The result in a response. A fault is an exception. */
  static Object response(String document) throws ProtocolException {
    return read(document, XmlRpcReader::methodResponse);
  }

  private static <T> T read(String document, Grammar<T> grammar) throws ProtocolException {
    // Refused before parsing, because the JDK's parser scans a DTD even when told not to use it.
    if (document.contains("<!DOCTYPE")) {
      throw new ProtocolException("XML-RPC must not have a DTD");
    }
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(XMLInputFactory.IS_COALESCING, true);
    try {
      return grammar.read(
          new XmlRpcReader(factory.createXMLStreamReader(new StringReader(document))));
    } catch (XMLStreamException | IllegalArgumentException e) {
      String cause = CharMatcher.whitespace().collapseFrom(String.valueOf(e.getMessage()), ' ');
      throw new ProtocolException("bad XML-RPC: " + Ascii.truncate(cause, 200, "..."));
    }
  }

  private Call methodCall() throws XMLStreamException {
    open("methodCall");
    open("methodName");
    String method = xml.getElementText().strip();
    return new Call(method, openIfAny("params") ? parameters() : List.of());
  }

  private Object methodResponse() throws XMLStreamException {
    open("methodResponse");
    xml.nextTag();
    if (xml.getLocalName().equals("fault")) {
      open("value");
      throw new XMLStreamException("the peer reports " + value(0));
    }
    xml.require(XMLStreamConstants.START_ELEMENT, null, "params");
    List<Object> results = parameters();
    checkArgument(results.size() == 1, "%s results", results.size());
    return results.get(0);
  }

  private List<Object> parameters() throws XMLStreamException {
    List<Object> found = new ArrayList<>();
    while (openIfAny("param")) {
      open("value");
      found.add(value(0));
      end();
    }
    return found;
  }

  /** Reads from after a value's start tag to its end tag. Bare text is a string. */
  private Object value(int depth) throws XMLStreamException {
    checkArgument(depth <= MAX_DEPTH, "nested more than %s deep", MAX_DEPTH);
    values++;
    checkArgument(values <= MAX_VALUES, "more than %s values", MAX_VALUES);
    StringBuilder bare = new StringBuilder();
    for (xml.next(); !xml.isStartElement(); xml.next()) {
      if (xml.isEndElement()) {
        return bare.toString();
      } else if (xml.isCharacters()) {
        bare.append(xml.getText());
      }
    }
    Object value =
        switch (xml.getLocalName()) {
          case "i4", "int" -> Integer.valueOf(xml.getElementText().strip());
          case "i8", "double" -> number(xml.getElementText().strip());
          case "boolean" -> xml.getElementText().strip().equals("1");
          case "string", "base64", "dateTime.iso8601", "nil" -> xml.getElementText();
          case "array" -> array(depth + 1);
          case "struct" -> struct(depth + 1);
          default -> throw new XMLStreamException("unknown type " + xml.getLocalName());
        };
    end();
    return value;
  }

  private List<Object> array(int depth) throws XMLStreamException {
    List<Object> items = new ArrayList<>();
    open("data");
    while (openIfAny("value")) {
      items.add(value(depth));
    }
    end();
    return items;
  }

  private Map<String, Object> struct(int depth) throws XMLStreamException {
    Map<String, Object> members = new LinkedHashMap<>();
    while (openIfAny("member")) {
      open("name");
      String name = xml.getElementText();
      open("value");
      members.put(name, value(depth));
      end();
    }
    return members;
  }

  /** Python spells the special values its own way. */
  private static Double number(String text) {
    return Double.valueOf(text.replace("inf", "Infinity").replace("nan", "NaN"));
  }

  private void open(String name) throws XMLStreamException {
    checkArgument(openIfAny(name), "<%s> is missing", name);
  }

  /** Moves to the next tag: true if it starts {@code name}, false if it ends the parent. */
  private boolean openIfAny(String name) throws XMLStreamException {
    if (xml.nextTag() == XMLStreamConstants.END_ELEMENT) {
      return false;
    }
    checkArgument(
        xml.getLocalName().equals(name), "<%s> where <%s> belongs", xml.getLocalName(), name);
    return true;
  }

  private void end() throws XMLStreamException {
    checkArgument(xml.nextTag() == XMLStreamConstants.END_ELEMENT, "an end tag is missing");
  }
}
