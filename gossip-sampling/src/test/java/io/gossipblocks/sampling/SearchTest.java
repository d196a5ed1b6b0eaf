package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Searcher.Hit;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Topology;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A query is a number, and a node matches if that divides its index plus one. */
class SearchTest {
  private final Simulator sim = Simulator.builder().build();
  private Deployment<Searcher<Long>> searchers;

  @Test
  void aFloodReachesExactlyItsHopLimit() {
    start(Topology.smallWorld(30, 2, 0, 1), search -> search.flooding(8, 4));

    assertThat(flood(0, 1).orElseThrow().hops()).isZero();
    Hit hit = flood(15, 20).orElseThrow();
    assertThat(hit.peer()).isEqualTo(sim.node(19).self());
    assertThat(hit.hops()).isEqualTo(4);
    assertThat(flood(14, 20)).isEmpty();
  }

  @Test
  void eachNodePassesAFloodOnOnce() {
    start(Topology.complete(10), search -> search.flooding(9, 8));
    sim.network().duplication(0.5);

    assertThat(flood(0, 99)).isEmpty();

    assertThat(total("search.sent")).isBetween(9L + 9 * 7, 9L + 9 * 8);
  }

  @Test
  void aLoneWalkerNeedsTheInverseOfTheShareOfCopiesInHops() {
    start(Topology.complete(200), search -> search.walking(1, 200));

    double hops =
        IntStream.range(0, 400).map(i -> walk(0, 10).orElseThrow().hops()).average().orElseThrow();

    assertThat(hops).isCloseTo(10, within(1.5));
  }

  @Test
  void walkersGoOnFromWhereTheyReportedAndStopAtTheirLimit() {
    start(Topology.smallWorld(100, 2, 0, 1), search -> search.walking(1, 7));

    assertThat(walk(0, 999)).isEmpty();
    assertThat(total("search.sent")).isEqualTo(7 + 2);
    assertThat(IntStream.range(0, 20).mapToObj(i -> walk(52, 60)).flatMap(Optional::stream))
        .isNotEmpty()
        .allMatch(hit -> hit.hops() == 7);
  }

  @Test
  void theOtherWalkersStopSoonAfterAHit() {
    start(Topology.complete(300), search -> search.walking(16, 1000));

    assertThat(walk(0, 50)).isPresent();
    sim.runCycles(1);
    long sent = total("search.sent");
    sim.runCycles(20);

    assertThat(total("search.sent")).isEqualTo(sent).isLessThan(16 * 20);
  }

  @Test
  void searchesSurviveLoss() {
    start(Topology.random(300, 20, 1), search -> search);
    sim.network().loss(0.2);

    for (int node = 0; node < 10; node++) {
      assertThat(sim.indexOf(walk(node, 20).orElseThrow().peer()) % 20).isEqualTo(19);
      assertThat(sim.indexOf(flood(node, 100).orElseThrow().peer()) % 100).isEqualTo(99);
    }
  }

  @Test
  void aPredicateThatThrowsIsCountedAndIsNoMatch() {
    start(Topology.complete(3), search -> search);

    assertThat(flood(0, 0)).isEmpty();
    assertThat(total("search.predicate-failed")).isEqualTo(3);
  }

  @Test
  void aQueryAtTheLimitTravelsAndALargerOneIsRefusedAtTheCall() {
    sim.addNodes(2);
    Deployment<PeerSampler> peers = Topology.complete(2).deployOn(sim);
    Deployment<Searcher<byte[]>> search =
        sim.deploy(n -> n.install(Search.over(peers.on(n), Codec.bytes(), q -> n.index() == 1)));

    assertThat(sim.await(search.on(0).walk(new byte[1024]))).isPresent();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> search.on(0).flood(new byte[1025]))
        .withMessage("the query has 1025 bytes, above the limit of 1024");
  }

  private void start(Topology graph, UnaryOperator<Search<Long>> settings) {
    sim.addNodes(graph.size());
    Deployment<PeerSampler> peers = graph.deployOn(sim);
    searchers =
        sim.deploy(
            node ->
                node.install(
                    settings.apply(
                        Search.over(
                            peers.on(node), Codec.longs(), q -> (node.index() + 1) % q == 0))));
  }

  private Optional<Hit> flood(int from, long query) {
    return sim.await(searchers.on(from).flood(query));
  }

  private Optional<Hit> walk(int from, long query) {
    return sim.await(searchers.on(from).walk(query));
  }

  private long total(String counter) {
    return sim.liveNodes().stream().mapToLong(n -> n.counters().getOrDefault(counter, 0L)).sum();
  }
}
