package io.gossipblocks.system.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.gossipblocks.system.Jvm;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The node example in a process of its own, driven as a script would drive it. */
final class NodeProcess {
  private static final ObjectMapper JSON = new ObjectMapper();

  final Process process;
  final BlockingQueue<JsonNode> replies = new LinkedBlockingQueue<>();
  final BlockingQueue<JsonNode> events = new LinkedBlockingQueue<>();
  final BlockingQueue<JsonNode> changes = new LinkedBlockingQueue<>();
  private final PrintStream input;
  private final Path log;
  private final Thread reader = new Thread(this::read);
  private JsonNode started;

  NodeProcess(Path log, List<String> arguments) throws IOException {
    this.log = log;
    process = Jvm.command(Jvm.example(arguments)).redirectError(log.toFile()).start();
    input = new PrintStream(process.getOutputStream(), true, UTF_8);
    reader.start();
  }

  String id() throws Exception {
    return started().get("id").asText();
  }

  String address() throws Exception {
    return started().get("address").asText();
  }

  void send(String line) {
    input.print(line + "\n");
    input.flush();
  }

  JsonNode ask(String line) throws Exception {
    send(line);
    return next(replies);
  }

  /** Asks, and asserts that the reply has no error. */
  JsonNode obey(String line) throws Exception {
    JsonNode reply = ask(line);
    assertThat(reply.get("error")).isNull();
    return reply;
  }

  JsonNode heard() throws Exception {
    started();
    return next(events);
  }

  /** Returns the next change of a member, other than a suspicion, as its kind and id. */
  String change() throws Exception {
    JsonNode event = next(changes);
    String kind = event.get("change").asText();
    return kind.matches("suspected|recovered") ? change() : kind + " " + event.get("id").asText();
  }

  String log() throws IOException {
    return Files.readString(log);
  }

  /** Sends SIGKILL, and keeps all that the node printed before it. */
  void kill() throws InterruptedException {
    process.toHandle().destroyForcibly();
    exitStatus();
  }

  int exitStatus() throws InterruptedException {
    assertThat(process.waitFor(Nodes.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
    reader.join();
    return process.exitValue();
  }

  private JsonNode started() throws Exception {
    if (started == null) {
      started = next(events);
      assertThat(started.get("event").asText()).isEqualTo("started");
    }
    return started;
  }

  private JsonNode next(BlockingQueue<JsonNode> lines) throws Exception {
    JsonNode line = lines.poll(Nodes.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(line).as("a line from the node, whose log is: %s", log()).isNotNull();
    return line;
  }

  private void read() {
    try (BufferedReader output = process.inputReader(UTF_8)) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        JsonNode object = JSON.readTree(line);
        (object.has("reply") ? replies : object.has("change") ? changes : events).add(object);
      }
    } catch (IOException e) {
      replies.add(JSON.createObjectNode().put("error", "the output is not JSON: " + e));
    }
  }
}
