package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RequestsTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final Simulator sim = Simulator.builder().build();
  private final List<Object> log = new ArrayList<>();
  private final SimNode asker = sim.addNode();
  private final SimNode other = sim.addNode();
  private final ProtocolContext context = asker.install(own -> own);
  private final Requests<String> requests = new Requests<>(context, 2);

  private boolean logTime(long id, int attempt) {
    return log.add(sim.elapsed().toMillis());
  }

  private boolean ask(Retries retries, Requests.Sender sender) {
    return requests.askWith(
        retries, sender, log::add, () -> log.add("silence at " + sim.elapsed().toMillis()));
  }

  @Test
  void theWaitDoublesFromTheTimingsRoundTripAndALateAnswerIsIgnored() {
    ask(Retries.doubling(3), this::logTime);
    sim.runCycles(2);

    assertThat(log).containsExactly(0L, 250L, 750L, "silence at 1750");
    assertThat(requests.answer(0, "late")).isFalse();
  }

  @Test
  void retriesUntilADeadlineLevelOffAndEndOnIt() {
    ask(Retries.until(Duration.ofSeconds(8)), this::logTime);
    sim.runCycles(9);

    assertThat(log).startsWith(0L, 250L, 750L, 1250L).endsWith(7750L, "silence at 8000");
  }

  @Test
  void aRefusedAttemptDoesNotCountUntilTheDeadline() {
    ask(
        Retries.every(SECOND, 2),
        (id, attempt) -> sim.elapsed().toSeconds() >= 3 && logTime(id, attempt));
    ask(Retries.every(SECOND, 2), (id, attempt) -> false);
    sim.runCycles(13);

    assertThat(log).containsExactly(3000L, 4000L, "silence at 5000", "silence at 12000");
  }

  @Test
  void aFullTableRefusesAndDroppedRequestsNeverCallBack() {
    ask(Retries.every(SECOND, 5), this::logTime);
    ask(Retries.every(SECOND, 5), this::logTime);
    assertThat(ask(Retries.every(SECOND, 5), this::logTime)).isFalse();
    requests.cancel(0);
    assertThat(requests.pending()).isOne();
    requests.clear();
    sim.runCycles(10);

    assertThat(log).containsExactly(0L, 0L);
  }

  @Test
  void aSenderThatThrowsLeavesNothingPending() {
    assertThatThrownBy(
            () ->
                ask(
                    Retries.doubling(2),
                    (id, attempt) -> {
                      throw new IllegalArgumentException("too large");
                    }))
        .hasMessage("too large");
    assertThat(requests.pending()).isZero();
  }

  /** At 1.2 s every answer comes after a repeat, so only the runtime's own ping can measure it. */
  @ParameterizedTest
  @ValueSource(ints = {100, 1200})
  void theTimeoutFollowsThePeersRoundTrip(int millis) {
    sim.network().delay(Duration.ofMillis(millis / 2), Duration.ofMillis(millis / 2));
    other.install(
        own -> {
          List<Channel<Long>> echo = new ArrayList<>();
          return echo.add(own.channel("echo", Codec.longs(), (from, id) -> echo.get(0).reply(id)));
        });
    Channel<Long> channel =
        context.channel("echo", Codec.longs(), (from, id) -> requests.answer(id, "yes"));
    for (int i = 0; i < 30; i++) {
      requests.ask(channel, other.self(), Retries.doubling(4), id -> id, log::add, () -> {});
      sim.runCycles(3);
    }

    assertThat(log).hasSize(30);
    assertThat(context.peerStates().timeout(other.self())).hasMillis(millis * 3L / 2);
  }

  @Test
  void idsGoOnAboveThoseOfAnEarlierInstallation() {
    Protocol<Requests<String>> table = own -> new Requests<>(own, 1);
    Requests<String> first = asker.install(table);
    long last = LongStream.generate(first::newId).limit(1000).max().orElseThrow();
    sim.await(asker.uninstall(first));

    assertThat(asker.install(table).newId()).isGreaterThan(last);
  }

  @Test
  void answersFindTheirRequestsInAnyOrderAmongFewOrMany() {
    Requests<Long> many = new Requests<>(context, 100);
    for (int count : new int[] {3, 100, 9}) {
      List<Long> ids = new ArrayList<>();
      for (int i = 0; i < count; i++) {
        int place = i;
        many.askWith(
            Retries.every(SECOND, 1),
            (id, attempt) -> ids.add(id),
            answer -> log.add(answer.equals(ids.get(place))),
            () -> log.add(false));
      }
      List<Long> shuffled = new ArrayList<>(ids);
      Collections.shuffle(shuffled, new Random(count));
      assertThat(shuffled).allMatch(id -> many.answer(id, id) && !many.answer(id, id));
    }
    sim.runCycles(2);

    assertThat(log).hasSize(112).containsOnly(true);
  }
}
