package io.gossipblocks.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Measured;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sim.Deployment;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SharedStateTest {
  private static final Codec<String> TEXT = Codec.utf8();

  @Test
  void aWriteShowsAtOnceOnItsNodeAndWithinOneHopOnTheOthers() {
    Cluster cluster = Cluster.settled(1, 5);
    assertThat(cluster.counter(0).add(5)).isEqualTo(5);
    assertThat(cluster.counter(1).add(-2)).isEqualTo(-2);
    assertThat(cluster.set(2).add("ann")).isTrue();
    assertThat(cluster.set(2).add("ann")).isFalse();
    cluster.map(3).put("mode", "fast");
    assertThat(cluster.map(3).get("mode")).contains("fast");
    cluster.sim.run(Duration.ofMillis(51));
    assertThat(cluster.read(i -> cluster.counter(i).value())).containsOnly(3L);
    assertThat(cluster.read(i -> cluster.set(i).elements())).containsOnly(Set.of("ann"));
    assertThat(cluster.read(i -> cluster.map(i).entries())).containsOnly(Map.of("mode", "fast"));
    assertThat(cluster.on(4).list(""))
        .extracting(SharedObjectId::name)
        .containsExactly("flags", "hits", "users");
  }

  @Test
  void anAdditionBeatsARemovalThatHasNotSeenIt() {
    Cluster cluster = Cluster.settled(1, 4);
    cluster.set(0).add("ann");
    cluster.set(0).add("bob");
    cluster.sim.runCycles(1);
    cluster.sim.network().partition(node -> node.index() < 2);
    cluster.set(0).add("ann");
    cluster.sim.runCycles(1);
    assertThat(cluster.set(3).remove("ann")).isTrue();
    assertThat(cluster.set(3).remove("bob")).isTrue();
    assertThat(cluster.set(3).remove("bob")).isFalse();
    cluster.sim.network().heal();
    cluster.await(i -> cluster.set(i).elements(), Set.of("ann"), 10);
  }

  @Test
  void theLaterOfTwoConcurrentPutsWinsAndTheLoserNeverShowsAgain() {
    Cluster cluster = Cluster.settled(1, 4);
    cluster.sim.network().partition(node -> node.index() < 2);
    cluster.map(3).put("mode", "earlier");
    cluster.sim.runCycles(1);
    cluster.map(0).put("mode", "later", Duration.ofSeconds(15));
    cluster.sim.network().heal();
    cluster.await(i -> cluster.map(i).entries(), Map.of("mode", "later"), 10);
    cluster.await(i -> cluster.map(i).entries(), Map.of(), 16);
  }

  @Test
  void aPutAfterARemovalBeatsWhatWasRemovedThoughThatCameFromAClockFarAhead() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.sim.node(0).shiftClock(Duration.ofDays(365));
    cluster.map(0).put("mode", "old");
    cluster.sim.runCycles(1);
    cluster.unheard(() -> cluster.map(0).remove("mode"));
    cluster.sim.network().partition(node -> node.index() == 1);
    int joiner =
        cluster.sim.newNode().seeds(List.of(cluster.sim.node(0).self().address())).start().index();
    cluster.sim.await(cluster.on(joiner).ready());
    cluster.map(joiner).put("mode", "new");
    cluster.sim.network().heal();
    cluster.sim.runCycles(15);
    assertThat(cluster.read(i -> cluster.map(i).entries())).containsOnly(Map.of("mode", "new"));
  }

  @Test
  void aKeyThatIsOnlyOverwrittenNeverVanishesWhateverIsLost() {
    Cluster cluster = Cluster.settled(1, 12);
    IntStream.range(0, 60).forEach(key -> cluster.map(0).put("k" + key, "first"));
    cluster.set(0).add("ann");
    cluster.sim.runCycles(2);
    cluster.sim.network().loss(0.4).delay(Duration.ofMillis(200));
    RandomGenerator random = cluster.sim.random();
    for (int step = 0; step < 1000; step++) {
      cluster.map(random.nextInt(12)).put("k" + random.nextInt(60), "v" + step);
      cluster.set(random.nextInt(12)).add("ann");
      cluster.sim.run(Duration.ofMillis(20));
      assertThat(cluster.read(i -> cluster.map(i).size() + cluster.set(i).size())).containsOnly(61);
    }
  }

  @Test
  void listenersHearTheDifferencesAndWatchersThePresentFirst() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.map(0).put("a", "1");
    cluster.sim.runCycles(1);
    List<Object> heard = new ArrayList<>();
    List<Object> watched = new ArrayList<>();
    Subscription listening = cluster.map(1).onChange(heard::add);
    cluster.map(1).watch(watched::add);
    cluster.sim.run(Duration.ofMillis(1));
    cluster.map(0).put("b", "2");
    cluster.map(0).remove("a");
    cluster.sim.run(Duration.ofMillis(60));
    cluster.map(2).put("b", "2");
    cluster.sim.runCycles(1);
    listening.close();
    cluster.map(1).put("b", "3");
    cluster.sim.run(Duration.ofMillis(1));

    Object change = new SharedMap.Change<>(Map.of("b", "2"), Set.of("a"));
    assertThat(heard).containsExactly(change);
    assertThat(watched)
        .containsExactly(
            new SharedMap.Change<>(Map.of("a", "1"), Set.of()),
            change,
            new SharedMap.Change<>(Map.of("b", "3"), Set.of()));
  }

  @Test
  void aPrefixListenerHearsOfTheObjectsThatChangeOrExpire() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.on(1).counter("hits/old").add(1);
    List<SharedObjectId> heard = new ArrayList<>();
    cluster.on(1).onChange("hits/", heard::add);
    Expiry soon = Expiry.at(cluster.wallClock(0).plusSeconds(3));
    cluster.on(0).counter("hits/ann", soon).add(1);
    cluster.on(0).counter("misses/ann").add(1);
    cluster.sim.runCycles(1);
    SharedObjectId ann = new SharedObjectId("hits/ann", SharedObjectId.Kind.COUNTER, soon);
    assertThat(heard).containsExactly(ann);
    cluster.sim.runCycles(15);
    assertThat(heard).containsExactly(ann, ann);
  }

  @Test
  void eachLimitRefusesGrowthAtTheCallButNoMerge() {
    Cluster cluster =
        Cluster.settled(
            1,
            3,
            (node, state) ->
                node.index() > 0
                    ? state
                    : state.maxObjects(3).maxEntries(2).maxWriters(2).maxBytes(20));
    cluster.counter(1).add(1);
    cluster.counter(2).add(1);
    List.of("a", "b", "c").forEach(cluster.set(1)::add);
    cluster.map(1).put("k", "v");
    cluster.sim.runCycles(1);

    assertRefused(() -> cluster.on(0).counter("more").add(1), "maxObjects of 3");
    assertRefused(() -> cluster.counter(0).add(1), "maxWriters of 2");
    assertRefused(() -> cluster.set(0).add("d"), "maxEntries of 2");
    assertRefused(() -> cluster.map(0).put("k", "v".repeat(17)), "maxBytes of 20");
    cluster.map(0).put("k", "v".repeat(16));
    assertThat(cluster.set(0).add("c")).isFalse();
    cluster.on(1).counter("more").add(7);
    cluster.sim.runCycles(1);
    assertThat(cluster.on(0).counter("more").value()).isEqualTo(7);
    assertThat(cluster.read(i -> cluster.set(i).size() + cluster.counter(i).value()))
        .containsOnly(5L);
    assertThat(cluster.count("state.refused")).isEqualTo(4);
  }

  private static void assertRefused(Runnable write, String limit) {
    assertThatThrownBy(write::run)
        .hasMessageContaining(limit)
        .hasFieldOrPropertyWithValue("reason", GossipException.Reason.OVERLOADED);
  }

  @Test
  void badArgumentsAreRefusedByName() {
    Cluster cluster = Cluster.settled(1, 1);
    assertThatThrownBy(() -> cluster.on(0).counter(""))
        .hasMessageContaining("name must be 1 to 128");
    assertThatThrownBy(() -> cluster.on(0).counter("\ud800")).hasMessageContaining("surrogate");
    assertThatThrownBy(() -> cluster.set(0).add("x".repeat(1025))).hasMessageContaining("1024");
    assertThatThrownBy(() -> cluster.map(0).put("k", "x".repeat(32769)))
        .hasMessageContaining("32768");
    assertThatThrownBy(() -> cluster.set(0).add("x", Duration.ZERO))
        .hasMessageContaining("lifetime");
    assertThatThrownBy(() -> Expiry.at(Instant.MAX)).hasMessageContaining("end must be");
    assertThat(cluster.on(0).list("")).isEmpty();
  }

  @Test
  void aCounterThatOverflowsSaysSoAndCanBeBroughtBack() {
    Cluster cluster = Cluster.settled(1, 3);
    cluster.counter(0).add(Long.MAX_VALUE);
    assertThatThrownBy(() -> cluster.counter(0).add(1))
        .isInstanceOf(ArithmeticException.class)
        .hasMessageContaining("the counter 'hits'");
    cluster.counter(1).add(1);
    cluster.sim.runCycles(1);
    assertThatThrownBy(() -> cluster.counter(2).value())
        .hasMessageContaining("9223372036854775808");
    assertThat(cluster.counter(2).add(-1)).isEqualTo(Long.MAX_VALUE);
  }

  @Test
  void aCodecThatThrowsCostsOnlyItsOwnReadOfThatEntry() {
    Cluster cluster = Cluster.settled(1, 2);
    Codec<Integer> numbers =
        Codec.of(
            n -> TEXT.encode(String.valueOf(100 / n)),
            bytes -> Integer.valueOf(TEXT.decode(bytes)));
    SharedMap<String, Integer> strict = cluster.on(1).map("flags", TEXT, numbers);
    assertThatThrownBy(() -> strict.put("zero", 0)).isInstanceOf(ArithmeticException.class);
    cluster.map(0).put("good", "1");
    cluster.map(0).put("bad", "one");
    cluster.sim.runCycles(1);
    assertThat(strict.entries()).isEqualTo(Map.of("good", 1));
    assertThatThrownBy(() -> strict.get("bad")).hasCauseInstanceOf(NumberFormatException.class);
    assertThat(cluster.map(1).entries()).isEqualTo(Map.of("good", "1", "bad", "one"));
    cluster.sim.runCycles(1);
    assertThat(cluster.count("state.undecodable")).isEqualTo(1);
  }

  @Test
  void twoKindsUnderOneNameStayApartAndAreWarnedOf() {
    Cluster cluster = Cluster.settled(1, 2);
    cluster.on(0).counter("x").add(4);
    cluster.on(1).set("x", TEXT).add("a");
    cluster.sim.runCycles(1);
    assertThat(cluster.on(1).counter("x").value()).isEqualTo(4);
    assertThat(cluster.on(0).set("x", TEXT).elements()).containsExactly("a");
    assertThat(cluster.count("state.kind-conflicts")).isEqualTo(2);
  }

  @Test
  void theGaugesShowWhatIsHeld() {
    Cluster cluster = Cluster.settled(1, 1);
    cluster.counter(0).add(1);
    cluster.map(0).put("key", "old");
    cluster.map(0).put("key", "value");
    Map<String, Double> gauges = new TreeMap<>();
    ((Measured) cluster.on(0)).measure((name, description, value) -> gauges.put(name, value));
    assertThat(gauges)
        .isEqualTo(Map.of("state.objects", 2.0, "state.facts", 3.0, "state.bytes", 8.0));
  }

  @Test
  void eachGroupHasAStateOfItsOwn() {
    Cluster cluster = Cluster.settled(1, 9);
    Deployment<SharedCounter> inGroup =
        cluster.sim.deploy(
            node -> {
              PeerSampler group =
                  node.install(Group.over(cluster.samplers.on(node), "g" + node.index() % 3));
              return node.install(SharedState.over(group)).counter("hits");
            });
    IntStream.range(0, 9).forEach(i -> inGroup.on(i).add(i));
    cluster.sim.runCycles(15);
    assertThat(cluster.read(i -> inGroup.on(i).value() - 3 * (i % 3))).containsOnly(9L);
    assertThat(cluster.counter(0).value()).isZero();
  }
}
