package io.gossipblocks.benchmarks.membership;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.benchmarks.Probe;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Agents of serf with its default LAN profile, one process each. Their logs give the events. */
final class SerfLists implements Lists {
  private static final int FIRST_PORT = 17_000;
  private static final Pattern EVENT = Pattern.compile("serf: EventMember(Join|Failed): n(\\d+) ");

  private final List<Process> agents = new CopyOnWriteArrayList<>();

  SerfLists() {
    Runtime.getRuntime().addShutdownHook(new Thread(this::close));
  }

  @Override
  public void add(IntConsumer onJoin, IntConsumer onFailure) throws IOException {
    int number = agents.size();
    List<String> command = new ArrayList<>(List.of("serf", "agent", "-node=n" + number));
    command.add("-bind=127.0.0.1:" + (FIRST_PORT + 2 * number));
    command.add("-rpc-addr=127.0.0.1:" + (FIRST_PORT + 2 * number + 1));
    if (number > 0) {
      command.add("-join=127.0.0.1:" + FIRST_PORT);
    }
    Process agent = new ProcessBuilder(command).redirectErrorStream(true).start();
    agents.add(agent);
    AtomicBoolean isUp = new AtomicBoolean();
    Thread reader =
        new Thread(
            () ->
                agent
                    .inputReader(UTF_8)
                    .lines()
                    .map(EVENT::matcher)
                    .filter(Matcher::find)
                    .forEach(
                        event -> {
                          isUp.set(true);
                          int subject = Integer.parseInt(event.group(2));
                          if (subject != number) {
                            (event.group(1).equals("Join") ? onJoin : onFailure).accept(subject);
                          }
                        }));
    reader.setUncaughtExceptionHandler((thread, closedWithItsAgent) -> {});
    reader.setDaemon(true);
    reader.start();
    if (number == 0) {
      Probe.await("the first agent to start", isUp::get);
    }
  }

  @Override
  public void crash(int node) {
    agents.get(node).destroyForcibly();
  }

  @Override
  public void pause(int node, Duration time) throws IOException, InterruptedException {
    signal(node, "STOP");
    Probe.pause(time);
    signal(node, "CONT");
  }

  private void signal(int node, String name) throws IOException, InterruptedException {
    String command = "kill -" + name + " " + agents.get(node).pid();
    if (new ProcessBuilder("sh", "-c", command).start().waitFor() != 0) {
      throw new IOException("cannot run " + command);
    }
  }

  @Override
  public void close() {
    agents.forEach(Process::destroyForcibly);
  }
}
