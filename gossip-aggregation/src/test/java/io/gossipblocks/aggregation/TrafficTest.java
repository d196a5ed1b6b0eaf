package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.sim.Traffic;
import java.time.Duration;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** What a node sends in a cycle of the fourth epoch, with envelopes and IP headers. */
class TrafficTest {
  private static final int NODES = 200;
  private static final int EPOCH = 30;
  private static final int IP_AND_UDP_HEADERS = 28;
  private static final int DATAGRAM = 1200;

  @Test
  void countingCostsOneExchangeOfEightInstances() {
    int envelope = 6 + 16 + 9 + 5;
    int head = 5 + 2;
    int instance = 2 * Long.BYTES + Double.BYTES + Integer.BYTES;

    assertThat(bytes("count", Aggregation::count))
        .isCloseTo(2 * (IP_AND_UDP_HEADERS + envelope + head) + 8 * instance, withinPercentage(5));
  }

  @Test
  void aMeanAddsLittleAndADistributionAtMostTwoDatagrams() {
    assertThat(bytes("average", stats -> stats.average("x"))).isLessThan(450);
    assertThat(bytes("median", stats -> stats.median("x"))).isLessThan(DATAGRAM);
    assertThat(bytes("ranks", stats -> stats.ranks("x"))).isLessThan(2 * DATAGRAM);
  }

  @Test
  void followingCostsNothingWhileInputsAreSteadyAndUnderHalfWhileTheyChange() {
    double unread = bytes("average", stats -> stats.average("x"));
    Function<Aggregation, Aggregator<Double>> followed =
        stats -> {
          Aggregator<Double> average = stats.average("x");
          average.current();
          return average;
        };

    assertThat(bytes("average, followed", followed)).isEqualTo(unread);
    assertThat(bytes("average, every input changing", followed, true)).isLessThan(1.5 * unread);
  }

  @Test
  void repeatsDoNotKeepANodeUnderABandwidthCapBehind() {
    Simulator.Builder capped = Simulator.builder().wireMode(false).bandwidth(3000);
    Cluster cluster = Cluster.of(capped, settings -> settings, new double[10]);
    cluster
        .sim
        .liveNodes()
        .forEach(
            node -> cluster.stats.on(node).setVector("v", Cluster.indicator(node.index(), 64)));
    var means = cluster.askEverywhere(stats -> stats.averageVector("v", 64));
    cluster.sim.runCycles(EPOCH + 5);
    // It wakes to many repeats of each request.
    cluster.sim.node(0).pause(Duration.ofSeconds(6));
    cluster.sim.runCycles(2 * EPOCH);

    assertThat(cluster.sim.node(0).counters()).doesNotContainKey("channel.aggregation.refused");
    assertThat(Cluster.values(means))
        .allSatisfy(mean -> assertThat(mean.get(0)).isCloseTo(0.1, withinPercentage(0.1)));
  }

  private static <T> double bytes(String name, Function<Aggregation, Aggregator<T>> question) {
    return bytes(name, question, false);
  }

  private static <T> double bytes(
      String name, Function<Aggregation, Aggregator<T>> question, boolean changes) {
    Cluster cluster = Cluster.plain(1, Cluster.logNormal(1, NODES));
    cluster.askEverywhere(question);
    for (int cycle = 0; changes && cycle < 4 * EPOCH; cycle++) {
      double x = cycle;
      cluster.sim.schedule(
          Duration.ofSeconds(cycle),
          () -> cluster.stats.live().forEach(stats -> stats.set("x", x)));
    }
    cluster.sim.runCycles(3 * EPOCH);
    Traffic before = cluster.sim.network().traffic();
    cluster.sim.runCycles(EPOCH);
    Traffic sent = cluster.sim.network().traffic().minus(before);
    double bytes = (sent.bytes() + IP_AND_UDP_HEADERS * sent.datagrams()) / (double) NODES / EPOCH;
    System.out.printf("%s: %.0f bytes a node and cycle%n", name, bytes);
    return bytes;
  }
}
