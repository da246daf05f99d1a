package org.csmslam.formats.file;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.csmslam.formats.file.TextLines.BadField;

/** Reads a text file whose lines all have the same fields. Any fault in it is an error. */
public final class TextTable {
  /** Makes a value of one line's fields. */
  public interface RowParser<T> {
    T parse(TextLines line) throws BadField;
  }

  /** More than a day of scans at 40 Hz. */
  private static final int MAX_ROWS = 5_000_000;

  private TextTable() {}

  /**
   * Reads all rows, of which there must be at least one.
   *
   * @param columns the fields' names, separated by spaces
   */
  public static <T> List<T> read(Path path, String columns, RowParser<T> parser)
      throws IOException {
    long count = columns.chars().filter(c -> c == ' ').count() + 1;
    List<T> rows = new ArrayList<>();
    try (InputFile file = InputFile.open(path)) {
      TextLines lines = new TextLines(file);
      while (lines.nextLine()) {
        if (rows.size() == MAX_ROWS) {
          throw lines.failure("more than " + MAX_ROWS + " lines");
        }
        try {
          if (lines.fieldsLeft() != count) {
            throw new BadField(lines.fieldsLeft() + " fields instead of " + count);
          }
          rows.add(parser.parse(lines));
        } catch (BadField e) {
          throw lines.failure(e.getMessage() + "; expected '" + columns + "'");
        }
      }
    } catch (IOException e) {
      throw FileException.of(path, e);
    }
    if (rows.isEmpty()) {
      throw new FileException(path, "no lines of '" + columns + "'");
    }
    return rows;
  }
}
