package org.csmslam.core.settings;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertThrows;

import java.util.List;
import java.util.Map;
import org.junit.Test;

public class SettingsTest {
  private static final Setting<Integer> COUNT = Setting.whole("particles", 16, 1, 100, "");
  private static final Setting<Double> SIZE = Setting.number("resolution", 0.05, 0.01, 1, "");
  private static final Setting<Boolean> FLAG = Setting.flag("deskew", true, "");

  @Test
  public void readsTextAndNumbersAlike() {
    Settings settings = parse(Map.of("particles", 30.0, "deskew", " False"));
    assertEquals(30, (int) settings.get(COUNT));
    assertEquals(false, settings.get(FLAG));
    assertEquals(0.05, settings.get(SIZE), 0);
    assertEquals(1, parse(Map.of("resolution", 1)).get(SIZE), 0);
  }

  @Test
  public void errorsNameTheSettingAndItsRange() {
    assertEquals(
        "resolution must be a number from 0.01 to 1, not 'NaN'", error("resolution", "NaN"));
    assertEquals(
        "particles must be a whole number from 1 to 100, not '2.5'", error("particles", 2.5));
    assertEquals("unknown setting 'partciles'; did you mean 'particles'?", error("partciles", 2));
    assertEquals("unknown setting 'colour'", error("colour", 2));
  }

  private static Settings parse(Map<String, ?> values) {
    return Settings.parse(List.of(COUNT, SIZE, FLAG), values);
  }

  private static String error(String name, Object value) {
    return assertThrows(SettingException.class, () -> parse(Map.of(name, value))).getMessage();
  }
}
