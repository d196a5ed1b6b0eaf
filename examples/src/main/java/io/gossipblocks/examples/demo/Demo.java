package io.gossipblocks.examples.demo;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;

/** Starts a cluster, shows every block at work, kills a quarter of it and shows the recovery. */
@Command(
    name = "demo",
    description = "16 nodes on loopback UDP show every block, and recover from losing a quarter.",
    footer = "%nExample: examples/run")
public final class Demo implements Callable<Integer> {
  private static final int NODES = 16;
  private static final int KEYS = 32;
  private static final Duration LIMIT = Duration.ofSeconds(26);

  private final List<Member> live = new ArrayList<>();

  @Override
  public Integer call() throws InterruptedException {
    Scoreboard board = new Scoreboard(LIMIT);
    try {
      board.heading("Starting " + NODES + " nodes on loopback UDP; each knows only node 1");
      live.add(new Member(1, List.of()));
      List<String> seeds = List.of(live.get(0).node.self().address().toString());
      while (live.size() < NODES) {
        live.add(new Member(live.size() + 1, seeds));
      }
      Checks checks = new Checks(live, KEYS);
      board.await(checks::ring);
      board.await(checks::lookups);
      board.await(checks::size);
      board.await(checks::average);
      board.await(checks.broadcast("hello"));
      board.await(checks::writes);
      board.await(checks::reads);

      board.heading("Killing nodes " + killEveryFourth() + ", without a goodbye");
      board.await(checks.broadcast("still here"));
      board.await(checks::lookups);
      board.await(checks::reads);
      board.await(checks::ring);
      board.await(checks::size);
      board.await(checks::average);
    } finally {
      live.forEach(member -> member.node.halt());
    }
    return board.verdict() ? 0 : 1;
  }

  /** Counts along the DHT's ring from the seed, since three neighbours hold all copies of a key. */
  private List<Long> killEveryFourth() {
    List<Member> byId =
        live.stream().sorted(Comparator.comparing(Member::id, Long::compareUnsigned)).toList();
    List<Long> killed = new ArrayList<>();
    for (int i = byId.indexOf(live.get(0)) % 4; i < byId.size(); i += 4) {
      byId.get(i).node.halt();
      live.remove(byId.get(i));
      killed.add(byId.get(i).number);
    }
    return killed.stream().sorted().toList();
  }
}
