package io.gossipblocks.examples.demo;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.examples.demo.Scoreboard.Finding;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Asks the live nodes, and compares their answers with what only the demo can know. */
final class Checks {
  private final List<Member> live;
  private final int keys;

  Checks(List<Member> live, int keys) {
    this.live = live;
    this.keys = keys;
  }

  Finding size() {
    return agreed("size", m -> m.blocks.size().map(Long::doubleValue), live.size(), "%.0f");
  }

  Finding average() {
    double exact = live.stream().mapToLong(member -> member.number).average().orElseThrow();
    return agreed("average", member -> member.blocks.average(), exact, "%.3f");
  }

  Finding ring() {
    int n = live.size();
    long right =
        IntStream.range(0, n)
            .filter(i -> live.get(i).neighbours().equals(List.of(number(i + 1), number(i + n - 1))))
            .count();
    List<Long> walk = new ArrayList<>();
    for (Optional<Member> at = Optional.of(live.get(0)); at.isPresent() && walk.size() <= n; ) {
      walk.add(at.get().number);
      List<Long> next = at.get().neighbours();
      at = live.stream().filter(member -> next.indexOf(member.number) == 0).findFirst();
    }
    String path = String.join(" ", walk.stream().map(String::valueOf).toList());
    return new Finding("T-Man ring", right, n, "nodes know both neighbours: " + path);
  }

  Finding lookups() {
    List<Lookup> right =
        ask(0, (member, key) -> member.blocks.router.lookup(Key.of(key))).stream()
            .filter(found -> found.owner().id() == owner(found.key()))
            .toList();
    double hops = right.stream().mapToInt(Lookup::hops).average().orElse(0);
    String what = String.format(Locale.ROOT, "found the true owner, in %.1f hops on average", hops);
    return new Finding("lookups", right.size(), keys, what);
  }

  /** Publishes once, and returns the check that every node has heard it once. */
  Supplier<Finding> broadcast(String text) {
    CompletableFuture<Void> sent = live.get(live.size() - 1).blocks.chat.publish(text);
    return () ->
        new Finding(
            "broadcast",
            live.stream().filter(m -> Collections.frequency(m.heard, text) == 1).count(),
            live.size(),
            sent.isCompletedExceptionally()
                ? "nodes; it was not sent"
                : "nodes heard \"" + text + "\"");
  }

  Finding writes() {
    List<String> acknowledged =
        ask(0, (member, key) -> member.blocks.store.put(key, value(key)).thenApply(done -> key));
    return new Finding("puts", acknowledged.size(), keys, "acknowledged");
  }

  Finding reads() {
    List<Boolean> right =
        ask(1, (m, key) -> m.blocks.store.get(key).thenApply(Optional.of(value(key))::equals));
    return new Finding(
        "gets", Collections.frequency(right, true), keys, "gave the value that was put");
  }

  private Finding agreed(
      String name, Function<Member, Optional<Double>> answer, double exact, String format) {
    List<Double> answers = live.stream().flatMap(m -> answer.apply(m).stream()).sorted().toList();
    long right = answers.stream().filter(value -> Math.abs(value - exact) < 1e-4).count();
    Function<Double, String> show = value -> String.format(Locale.ROOT, format, value);
    String said = String.join(" or ", answers.stream().map(show).distinct().toList());
    return new Finding(
        name,
        right,
        live.size(),
        "nodes say " + (said.isEmpty() ? "nothing" : said) + "; the truth is " + show.apply(exact));
  }

  /** Asks about every key at once, each at another node, and returns what came within a second. */
  private <T> List<T> ask(
      int firstNode, BiFunction<Member, String, CompletableFuture<T>> question) {
    List<CompletableFuture<Optional<T>>> answers = new ArrayList<>();
    for (int k = 0; k < keys; k++) {
      answers.add(
          question
              .apply(live.get((firstNode + k) % live.size()), "cart/" + k)
              .thenApply(Optional::of)
              .orTimeout(1, TimeUnit.SECONDS)
              .exceptionally(failure -> Optional.empty()));
    }
    return answers.stream().flatMap(answer -> answer.join().stream()).toList();
  }

  /** Returns the id of the first live node at or after a key. */
  private long owner(Key key) {
    return live.stream()
        .map(Member::id)
        .min(Comparator.comparing(id -> id - key.value(), Long::compareUnsigned))
        .orElseThrow();
  }

  private long number(int index) {
    return live.get(index % live.size()).number;
  }

  private static String value(String key) {
    return "the items of " + key;
  }
}
