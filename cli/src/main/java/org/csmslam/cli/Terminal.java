package org.csmslam.cli;

import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.csmslam.formats.file.FileException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;

/**
 * What the user sees: results on standard output, and on standard error the warnings and, if that
 * is a terminal, a progress bar. Any thread may call it.
 */
final class Terminal {
  private static final int WIDTH = 72;
  private static final int MAX_WARNINGS = 50;

  /** A run that is over sooner shows no bar, and never loads its library. */
  private static final long BAR_DELAY_NANOS = 400_000_000;

  private final PrintWriter out;
  private final PrintWriter err;
  private final boolean interactive = Boolean.getBoolean("csmslam.terminal");
  private final long startNanos = System.nanoTime();
  private final List<String> warnings = new ArrayList<>();
  private @Nullable Bar bar;

  Terminal(CommandLine command) {
    out = command.getOut();
    err = command.getErr();
  }

  synchronized void say(String line) {
    eraseBar();
    out.println(FileException.printable(line));
  }

  synchronized void warn(String line) {
    if (warnings.size() < MAX_WARNINGS) {
      warnings.add(line);
      eraseBar();
      err.println("warning: " + FileException.printable(line));
    }
  }

  synchronized List<String> warnings() {
    return List.copyOf(warnings);
  }

  /** Shows how far the work has come, from 0 to 1. */
  synchronized void showProgress(double fraction) {
    if (bar == null && interactive && System.nanoTime() - startNanos > BAR_DELAY_NANOS) {
      bar = new Bar();
    }
    if (bar != null) {
      bar.progress.stepTo(Math.round(100 * fraction));
    }
  }

  void endProgress() {
    Bar ended;
    synchronized (this) {
      eraseBar();
      ended = bar;
      bar = null;
    }
    // Closing waits for the bar's thread, which may be waiting for this object.
    if (ended != null) {
      ended.progress.close();
    }
  }

  private synchronized void drawBar(String text) {
    if (bar != null) {
      // The count of steps would only repeat the percentage.
      err.print("\r" + text.replaceFirst(" +\\d+/100", ""));
      err.flush();
    }
  }

  private void eraseBar() {
    if (bar != null) {
      err.print("\r" + " ".repeat(WIDTH) + "\r");
      err.flush();
    }
  }

  private final class Bar {
    final ProgressBar progress =
        new ProgressBarBuilder()
            .setInitialMax(100)
            .setStyle(ProgressBarStyle.ASCII)
            .setUpdateIntervalMillis(200)
            .setConsumer(new DelegatingProgressBarConsumer(Terminal.this::drawBar, WIDTH))
            .build();
  }
}
