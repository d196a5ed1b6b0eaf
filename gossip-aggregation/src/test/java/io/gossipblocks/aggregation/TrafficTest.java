package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.gossipblocks.api.Aggregator;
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
