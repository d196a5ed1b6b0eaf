package io.gossipblocks.benchmarks;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * One measurement in a JVM of its own: a main class, its arguments and the JVM's flags.
 *
 * @param released whether it runs on release 0.1.0, and not on this code
 */
record Side(
    String label, Class<?> main, List<String> arguments, List<String> flags, boolean released) {
  private static final Pattern OUR_JAR = Pattern.compile(".*/(gossip-[a-z]+)-[^/]+\\.jar");

  static Side of(String label, Class<?> main, Object... arguments) {
    List<String> texts = Stream.of(arguments).map(String::valueOf).toList();
    return new Side(label, main, texts, List.of("-Xms2g", "-Xmx2g", "-XX:+UseG1GC"), false);
  }

  Side withFlags(List<String> more) {
    return withOnlyFlags(Stream.concat(flags.stream(), more.stream()).toArray(String[]::new));
  }

  Side withOnlyFlags(String... others) {
    return new Side(label, main, arguments, List.of(others), released);
  }

  /** Returns the same work on release 0.1.0. */
  Side onRelease() {
    return new Side("0.1.0", main, arguments, flags, true);
  }

  /** Runs it, and returns its figures in their order. */
  Map<String, Double> measure() throws IOException, InterruptedException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.add("-D" + Trial.SMOKE_PROPERTY + "=" + Trial.isSmoke());
    command.add("-D" + Trial.RELEASED_PROPERTY + "=" + released);
    command.add("-Djava.io.tmpdir=" + System.getProperty("java.io.tmpdir"));
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=error");
    command.addAll(List.of("-cp", classPath(), main.getName()));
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

  /** Returns this JVM's class path, for a released side with that release's jars for ours. */
  private String classPath() {
    String own = System.getProperty("java.class.path");
    if (!released) {
      return own;
    }
    Path jars = Path.of(System.getProperty("benchmarks.release"), "jars");
    return Stream.of(own.split(File.pathSeparator, -1))
        .map(
            entry -> {
              Matcher ours = OUR_JAR.matcher(entry);
              return ours.matches() ? jars.resolve(ours.group(1) + "-0.1.0.jar").toString() : entry;
            })
        .collect(Collectors.joining(File.pathSeparator));
  }
}
