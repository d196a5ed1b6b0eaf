package io.gossipblocks.examples.experiment;

import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import me.tongfei.progressbar.ConsoleProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;

/** A progress bar on standard error, shown only in a terminal. */
public final class Progress {
  private static final int WIDTH = 78;

  private Progress() {}

  /** Takes the steps from 1 to {@code count}. */
  @SuppressWarnings("SystemConsoleNull") // Null without a terminal on JDK 17, 21 and 25.
  public static void repeat(String what, int count, IntConsumer step) {
    if (System.console() == null || count == 0) {
      IntStream.rangeClosed(1, count).forEach(step);
      return;
    }
    try (ProgressBar bar =
        new ProgressBarBuilder()
            .setTaskName(what)
            .setInitialMax(count)
            .setStyle(ProgressBarStyle.ASCII)
            .setConsumer(new ConsoleProgressBarConsumer(System.err, WIDTH))
            .setUpdateIntervalMillis(250)
            .clearDisplayOnFinish()
            .build()) {
      IntStream.rangeClosed(1, count).forEach(step.andThen(done -> bar.step()));
    }
  }
}
