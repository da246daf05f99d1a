package org.csmslam.ros.builtin;

import com.google.common.xml.XmlEscapers;
import java.util.List;
import java.util.Map;

/** Writes XML-RPC documents. */
final class XmlRpcWriter {
  private XmlRpcWriter() {}

  static String call(String method, List<?> arguments) {
    StringBuilder xml = new StringBuilder("<?xml version=\"1.0\"?>\n<methodCall><methodName>");
    xml.append(escape(method)).append("</methodName>");
    return parameters(xml, arguments).append("</methodCall>\n").toString();
  }

  static String response(Object result) {
    StringBuilder xml = new StringBuilder("<?xml version=\"1.0\"?>\n<methodResponse>");
    return parameters(xml, List.of(result)).append("</methodResponse>\n").toString();
  }

  private static StringBuilder parameters(StringBuilder xml, List<?> values) {
    xml.append("<params>");
    for (Object value : values) {
      value(xml.append("<param>"), value).append("</param>");
    }
    return xml.append("</params>");
  }

  private static StringBuilder value(StringBuilder xml, Object value) {
    xml.append("<value>");
    if (value instanceof String text) {
      xml.append("<string>").append(escape(text)).append("</string>");
    } else if (value instanceof Integer) {
      xml.append("<i4>").append(value).append("</i4>");
    } else if (value instanceof Double) {
      xml.append("<double>").append(value).append("</double>");
    } else if (value instanceof Boolean flag) {
      xml.append("<boolean>").append(flag ? 1 : 0).append("</boolean>");
    } else if (value instanceof List<?> items) {
      xml.append("<array><data>");
      for (Object item : items) {
        value(xml, item);
      }
      xml.append("</data></array>");
    } else if (value instanceof Map<?, ?> members) {
      xml.append("<struct>");
      for (Map.Entry<?, ?> member : members.entrySet()) {
        xml.append("<member><name>").append(escape(member.getKey().toString())).append("</name>");
        value(xml, member.getValue()).append("</member>");
      }
      xml.append("</struct>");
    } else {
      throw new IllegalArgumentException("XML-RPC has no type for " + value.getClass().getName());
    }
    return xml.append("</value>");
  }

  private static String escape(String text) {
    return XmlEscapers.xmlContentEscaper().escape(text).replace("\r", "&#13;");
  }
}
