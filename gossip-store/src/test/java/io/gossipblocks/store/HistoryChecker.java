package io.gossipblocks.store;

import io.gossipblocks.store.History.Call;
import io.gossipblocks.store.History.Outcome;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Holds a history to the promises of docs/store.md. It knows nothing of versions or quorums. */
final class HistoryChecker {
  /** How much longer than its time to live a value may last, for its time in transit. */
  private static final long TRANSIT = Duration.ofSeconds(2).toNanos();

  enum Promised {
    ENDS,
    NOTHING_INVENTED,
    FAILED_MEANS_NOT_APPLIED,
    EXPIRES,
    NO_FALSE_ABSENT,
    AVAILABLE,
    HANDED_OVER,
    KEEPS_LAST_COPY,
    FRESH,
    OWN_ORDER,
    MONOTONIC,
    DURABLE,
    CONVERGES
  }

  /** The promises that hold only while a key's holders stay the same. */
  static final Set<Promised> WHILE_STABLE =
      Set.of(Promised.FRESH, Promised.OWN_ORDER, Promised.MONOTONIC);

  record Violation(Promised promise, Call call) {}

  private final List<Call> writes = new ArrayList<>();
  private final List<Call> gets;

  private HistoryChecker(List<Call> ofOneKey) {
    Call initial = new Call(true, "nobody", "", null, -2);
    initial.end = -1;
    initial.outcome = Outcome.DONE;
    writes.add(initial);
    ofOneKey.stream().filter(call -> call.isWrite).forEach(writes::add);
    gets = ofOneKey.stream().filter(call -> !call.isWrite && call.outcome == Outcome.DONE).toList();
  }

  static List<Violation> check(List<Call> calls) {
    List<Violation> violations = new ArrayList<>();
    Map<String, List<Call>> byKey = new LinkedHashMap<>();
    for (Call call : calls) {
      byKey.computeIfAbsent(call.key, key -> new ArrayList<>()).add(call);
      if (call.outcome == Outcome.PENDING) {
        violations.add(new Violation(Promised.ENDS, call));
      } else if (call.afterSettling && call.outcome != Outcome.DONE) {
        violations.add(new Violation(call.keeps, call));
      } else if (call.mustSucceed && call.outcome != Outcome.DONE) {
        violations.add(new Violation(Promised.AVAILABLE, call));
      }
    }
    for (List<Call> ofOneKey : byKey.values()) {
      HistoryChecker checker = new HistoryChecker(ofOneKey);
      for (Call get : checker.gets) {
        checker.judge(get).ifPresent(promise -> violations.add(new Violation(promise, get)));
      }
    }
    return violations;
  }

  /** Narrows down the writes that could explain a get. The promise that leaves none is broken. */
  private Optional<Promised> judge(Call get) {
    List<Call> causes = new ArrayList<>(writes);
    Map<Promised, Predicate<Call>> rules = new LinkedHashMap<>();
    rules.put(Promised.NOTHING_INVENTED, write -> write.start > get.end || !couldGive(write, get));
    rules.put(Promised.FAILED_MEANS_NOT_APPLIED, write -> write.outcome == Outcome.FAILED);
    rules.put(
        Promised.EXPIRES,
        write -> get.value != null && get.start > write.end + write.lifetime + TRANSIT);
    // The first write is the key's absence before any call.
    rules.put(
        Promised.NO_FALSE_ABSENT,
        write ->
            !get.afterSettling
                && write == writes.get(0)
                && acknowledgedBefore(get)
                    .anyMatch(put -> put.value != null && put.lifetime == Call.NEVER));
    rules.put(
        get.afterSettling ? get.keeps : Promised.FRESH,
        write -> acknowledgedBefore(get).anyMatch(later -> precedes(write, later)));
    rules.put(
        get.afterSettling ? Promised.CONVERGES : Promised.OWN_ORDER,
        write -> acknowledgedBefore(get).anyMatch(later -> calledBefore(write, later)));
    for (Map.Entry<Promised, Predicate<Call>> rule : rules.entrySet()) {
      if (causes.removeIf(rule.getValue()) && causes.isEmpty()) {
        return Optional.of(rule.getKey());
      }
    }
    if (get.afterSettling) {
      boolean differs =
          gets.stream()
              .anyMatch(other -> other.afterSettling && !Objects.equals(other.value, get.value));
      return differs ? Optional.of(Promised.CONVERGES) : Optional.empty();
    }
    causes.removeIf(write -> readBefore(get).anyMatch(later -> precedes(write, later)));
    return causes.isEmpty() ? Optional.of(Promised.MONOTONIC) : Optional.empty();
  }

  private static boolean couldGive(Call write, Call get) {
    // Lifetimes are counted in whole milliseconds, at each of a few nodes.
    boolean mayHaveExpired = get.end + 5_000_000 >= write.start + write.lifetime;
    return Objects.equals(write.value, get.value) || (get.value == null && mayHaveExpired);
  }

  private Stream<Call> acknowledgedBefore(Call get) {
    return writes.stream().filter(write -> write.outcome == Outcome.DONE && write.end < get.start);
  }

  private Stream<Call> readBefore(Call get) {
    Set<String> seen =
        gets.stream()
            .filter(earlier -> earlier.end < get.start && earlier.value != null)
            .map(earlier -> earlier.value)
            .collect(Collectors.toSet());
    return writes.stream().filter(write -> seen.contains(write.value));
  }

  private static boolean precedes(Call write, Call later) {
    return write.outcome == Outcome.DONE && write.end < later.start;
  }

  private static boolean calledBefore(Call write, Call later) {
    return write.outcome == Outcome.DONE
        && write.caller == later.caller
        && write.start < later.start;
  }
}
