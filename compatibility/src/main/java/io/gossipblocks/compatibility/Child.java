package io.gossipblocks.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.Writer;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/** A JVM that runs one of the programs on one build, and is spoken to in lines. */
final class Child implements AutoCloseable {
  private static final int PATIENCE_SECONDS = 180;

  private final Path log;
  private final Process process;
  private final BufferedReader output;
  private final Writer input;

  Child(Build build, String name, Class<?> program, List<String> arguments) throws IOException {
    List<String> path = new ArrayList<>(build.classPath());
    path.add(0, build.work().resolve("program").toString());
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx512m"));
    command.addAll(List.of("-cp", String.join(File.pathSeparator, path), program.getName()));
    command.addAll(arguments);
    log = build.work().resolve(name + "-" + build.name() + ".log");
    process = new ProcessBuilder(command).redirectError(Redirect.appendTo(log.toFile())).start();
    output = process.inputReader(UTF_8);
    input = process.outputWriter(UTF_8);
  }

  void tell(String line) throws IOException {
    try {
      input.write(line + "\n");
      input.flush();
    } catch (IOException e) {
      throw new IOException("a node has ended; see " + log, e);
    }
  }

  /** Returns its next line. If it stays silent it is killed, and this fails. */
  String hear() throws IOException {
    CompletableFuture<Boolean> heard = new CompletableFuture<>();
    var unused =
        heard
            .completeOnTimeout(false, PATIENCE_SECONDS, TimeUnit.SECONDS)
            .thenAccept(
                inTime -> {
                  if (!inTime) {
                    process.toHandle().destroyForcibly();
                  }
                });
    String line = output.readLine();
    heard.complete(true);
    if (line == null) {
      throw new IOException("a node has ended or hangs; see " + log);
    }
    return line;
  }

  synchronized String ask(String line) throws IOException {
    tell(line);
    return hear();
  }

  /** Kills it, if it still runs. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
