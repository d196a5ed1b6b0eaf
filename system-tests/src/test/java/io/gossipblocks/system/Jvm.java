package io.gossipblocks.system;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** A finished run of a JVM of its own. */
public record Jvm(int status, String out, String err) {
  /** The tests' own class path. */
  public static final String CLASS_PATH = System.getProperty("java.class.path");

  /** Returns the command for a JVM that is cheap to start. */
  public static ProcessBuilder command(List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1"));
    command.addAll(arguments);
    return new ProcessBuilder(command);
  }

  /** Returns the arguments that run an example. */
  public static List<String> example(List<String> arguments) {
    List<String> all = new ArrayList<>(List.of("-cp", CLASS_PATH, "io.gossipblocks.examples.Main"));
    all.addAll(arguments);
    return all;
  }

  /** Runs a JVM that must end by itself, keeping its output in a scratch folder. */
  public static Jvm run(Path scratch, List<String> arguments)
      throws IOException, InterruptedException {
    Path out = Files.createTempFile(scratch, "out", ".txt");
    Path err = Files.createTempFile(scratch, "err", ".txt");
    Process process =
        command(arguments)
            .directory(scratch.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile())
            .start();
    try {
      boolean ended = process.waitFor(3, TimeUnit.MINUTES);
      assertThat(ended).as("ended by itself; it printed %s", Files.readString(out)).isTrue();
      return new Jvm(process.exitValue(), Files.readString(out), Files.readString(err));
    } finally {
      process.destroyForcibly();
    }
  }

  /** Asserts status 0, and returns the standard output. */
  public String succeeded() {
    assertThat(status).as("the status, after%n%s%s", out, err).isZero();
    return out;
  }
}
