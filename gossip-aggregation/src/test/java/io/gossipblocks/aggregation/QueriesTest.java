package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Result;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.sim.Traffic;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class QueriesTest {
  private final Cluster cluster = Cluster.of(IntStream.range(0, 21).asDoubleStream().toArray());

  private Traffic trafficOf(int cycles) {
    Traffic before = cluster.sim.network().traffic();
    cluster.sim.runCycles(cycles);
    return cluster.sim.network().traffic().minus(before);
  }

  private double bytesPerMessage() {
    Traffic sent = trafficOf(5);
    return (double) sent.bytes() / sent.messages();
  }

  @Test
  void aQueryAskedLateHasAnEstimateSoonAndAResultAfterTheNextEpoch() {
    cluster.sim.runCycles(45);
    Aggregator<Double> average = cluster.stats.on(4).average("x");
    CompletableFuture<Result<Double>> next = average.next();
    cluster.sim.runCycles(13);
    assertThat(average.estimate().orElseThrow()).isCloseTo(10, within(0.5));
    Result<Double> first = cluster.sim.await(next);
    assertThat(first.epoch()).isEqualTo(2);
    assertThat(first.value()).isCloseTo(10, within(1e-5));
    assertThat(first.age()).isLessThan(cluster.sim.timing().cycle());

    Aggregator<Double> sum = cluster.stats.on(4).sum("x");
    assertThat(sum.result().orElseThrow().value()).isCloseTo(210, within(1e-3));
  }

  @Test
  void aQueryLapsesWithinTwoEpochsOfBeingClosedOrOfItsAskersDeath() {
    cluster.sim.runCycles(15);
    double idle = bytesPerMessage();
    Aggregator<?> closed = cluster.stats.on(1).histogram("x", 1, 2, 3);
    cluster.stats.on(2).variance("x");
    cluster.sim.runCycles(60);
    double busy = bytesPerMessage();
    closed.close();
    cluster.sim.runCycles(50);
    double less = bytesPerMessage();
    cluster.sim.node(2).crash();
    cluster.sim.runCycles(55);
    assertThat(less).isBetween(idle + 30, busy - 30);
    assertThat(bytesPerMessage()).isCloseTo(idle, within(3.0));
  }

  @Test
  void closingOneOfTwoEqualAggregatorsLeavesTheOther() {
    Aggregator<Double> closed = cluster.stats.on(0).average("x");
    Aggregator<Double> open = cluster.stats.on(0).average("x");
    List<Long> heardClosed = new ArrayList<>();
    List<Long> heardOpen = new ArrayList<>();
    List<Long> heardOnce = new ArrayList<>();
    closed.onResult(result -> heardClosed.add(result.epoch()));
    open.onResult(result -> heardOpen.add(result.epoch()));
    Subscription once = open.onResult(result -> heardOnce.add(result.epoch()));
    cluster.sim.runCycles(35);
    CompletableFuture<?> pending = closed.next();
    cluster.sim.runCycles(1);
    closed.close();
    closed.close();
    once.close();
    cluster.sim.runCycles(90);

    assertThat(heardClosed).containsExactly(0L);
    assertThat(heardOnce).containsExactly(0L);
    assertThat(heardOpen).containsExactly(0L, 1L, 2L, 3L);
    for (CompletableFuture<?> future : List.of(pending, closed.next())) {
      assertThatThrownBy(() -> cluster.sim.await(future))
          .cause()
          .isInstanceOf(GossipException.class)
          .hasMessage("the aggregator is closed");
    }
  }

  @Test
  void manyQueriesShareOneExchange() {
    IntStream.range(0, 20).forEach(i -> cluster.stats.on(i).average("value " + i));
    cluster.sim.runCycles(5);
    assertThat(trafficOf(20).messages()).isCloseTo(2 * 21 * 20L, within(5L));
  }

  @Test
  void aQueryWithoutRoomSaysSoAtOnceAndRunsWhenThereIsRoom() {
    Cluster pair = Cluster.of(1, 2);
    List<Aggregator<Double>> asked =
        IntStream.range(0, 30).mapToObj(i -> pair.stats.on(0).quantile("x", i / 30.0)).toList();
    Aggregator<Double> last = asked.get(29);
    pair.sim.runCycles(1);
    assertThat(last.result().orElseThrow().problem().orElseThrow()).contains("too many queries");
    pair.sim.runCycles(30);
    assertThat(asked.get(15).result().orElseThrow().value()).isEqualTo(1.5);

    asked.subList(0, 29).forEach(Aggregator::close);
    pair.sim.runCycles(90);
    assertThat(last.result().orElseThrow().value()).isCloseTo(1 + 29 / 30.0, within(1e-9));
  }
}
