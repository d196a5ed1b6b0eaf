package io.gossipblocks.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** One measurement in a JVM of its own: a main class, its arguments and the JVM's flags. */
record Side(String label, Class<?> main, List<String> arguments, List<String> flags) {
  static Side of(String label, Class<?> main, Object... arguments) {
    List<String> texts = Stream.of(arguments).map(String::valueOf).toList();
    return new Side(label, main, texts, List.of("-Xms2g", "-Xmx2g", "-XX:+UseG1GC"));
  }

  Side withFlags(List<String> more) {
    return withOnlyFlags(Stream.concat(flags.stream(), more.stream()).toArray(String[]::new));
  }

  Side withOnlyFlags(String... others) {
    return new Side(label, main, arguments, List.of(others));
  }

  /** Runs it, and returns its figures in their order. */
  Map<String, Double> measure() throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.add("-D" + Trial.SMOKE_PROPERTY + "=" + Trial.isSmoke());
    command.add("-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"));
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=error");
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    Process jvm = new ProcessBuilder(command).redirectError(Redirect.INHERIT).start();
    Map<String, Double> figures = new LinkedHashMap<>();
    try (BufferedReader out = jvm.inputReader(UTF_8)) {
      for (String line = out.readLine(); line != null; line = out.readLine()) {
        if (line.startsWith(Trial.FIGURE)) {
          String[] fields = line.split("\t", -1);
          figures.put(fields[1], Double.valueOf(fields[2]));
        } else {
          System.err.println(line);
        }
      }
      if (jvm.waitFor() != 0) {
        throw new IOException(label + " ended with status " + jvm.exitValue());
      }
    } finally {
      jvm.destroyForcibly();
    }
    return figures;
  }
}
