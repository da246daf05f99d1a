package org.csmslam.core.settings;

import com.google.common.collect.ImmutableMap;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Immutable, validated values for settings. A setting that was not given has its default. */
public final class Settings {
  public static final Settings DEFAULTS = new Settings(ImmutableMap.of());

  private final ImmutableMap<String, Object> given;

  private Settings(ImmutableMap<String, Object> given) {
    this.given = given;
  }

  /**
   * Checks a user's values against the settings that exist.
   *
   * @throws SettingException for the first unknown name or invalid value
   */
  public static Settings parse(List<Setting<?>> known, Map<String, ?> values) {
    Map<String, Setting<?>> byName = new LinkedHashMap<>();
    known.forEach(setting -> byName.put(setting.name(), setting));
    Settings settings = DEFAULTS;
    for (Map.Entry<String, ?> entry : values.entrySet()) {
      Setting<?> setting = byName.get(entry.getKey());
      if (setting == null) {
        throw new SettingException(
            "unknown setting '"
                + entry.getKey()
                + "'"
                + suggest(entry.getKey(), byName.keySet())
                    .map(name -> "; did you mean '" + name + "'?")
                    .orElse(""));
      }
      settings = settings.with(setting, entry.getValue());
    }
    return settings;
  }

  /** The known name that {@code misspelt} is most likely a slip for, if any is close. */
  public static Optional<String> suggest(String misspelt, Collection<String> names) {
    return names.stream()
        .filter(name -> editDistance(misspelt, name) <= Math.max(2, name.length() / 4))
        .min(Comparator.comparingInt(name -> editDistance(misspelt, name)));
  }

  /** These settings with one value replaced; see {@link Setting#parse}. */
  public Settings with(Setting<?> setting, Object value) {
    return new Settings(
        ImmutableMap.<String, Object>builder()
            .putAll(given)
            .put(setting.name(), setting.parse(value))
            .buildKeepingLast());
  }

  public <T> T get(Setting<T> setting) {
    Object value = given.get(setting.name());
    return value == null ? setting.defaultValue() : setting.parse(value);
  }

  private static int editDistance(String a, String b) {
    int[] row = new int[b.length() + 1];
    for (int j = 0; j < row.length; j++) {
      row[j] = j;
    }
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j < row.length; j++) {
        int substituted = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(substituted, 1 + Math.min(row[j], row[j - 1]));
      }
    }
    return row[b.length()];
  }
}
