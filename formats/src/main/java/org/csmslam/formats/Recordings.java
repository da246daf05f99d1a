package org.csmslam.formats;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.csmslam.core.input.ScanAssembler;
import org.csmslam.core.scan.Scan;
import org.csmslam.core.settings.Settings;
import org.csmslam.formats.carmen.CarmenLog;
import org.csmslam.formats.file.InputFile;

/** Opens logs and bags. */
public final class Recordings {
  private Recordings() {}

  /** All scans of a file, in memory and without notices. */
  public static List<Scan> readScans(Path path, Settings settings) throws IOException {
    List<Scan> scans = new ArrayList<>();
    try (InputFile file = InputFile.open(path);
        Recording recording = new CarmenLog(file, notice -> {})) {
      ScanAssembler assembler =
          new ScanAssembler(recording.complete(settings), scans::add, notice -> {});
      while (recording.read(assembler::accept)) {}
      assembler.flush();
    }
    return scans;
  }
}
