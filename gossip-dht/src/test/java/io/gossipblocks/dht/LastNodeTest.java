package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.sim.SimNode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LastNodeTest {
  @ParameterizedTest
  @ValueSource(ints = {3, 6, 9, 30})
  void aNodeWithSeedsGoesOnAloneWhenAllOthersLeaveAtOnce(int nodes) {
    Cluster cluster = Cluster.after(20, nodes, Kind.SYMPHONY);
    SimNode last = cluster.sim.node(nodes - 1);
    List.copyOf(cluster.sim.liveNodes()).stream()
        .filter(node -> node != last)
        .forEach(SimNode::leave);
    cluster.sim.runCycles(1);

    assertThat(cluster.sim.await(cluster.routers.on(last).lookup(cluster.randomKey())).owner())
        .isEqualTo(last.self());
  }

  /** Each leaver asks around on hearing of the one before, and its goodbye may overtake that. */
  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3, 4, 5})
  void aLeaverThatALateMessageBringsBackStillCountsAsHavingLeft(long seed) {
    Cluster cluster = new Cluster(Cluster.simulator(seed, true), 6, Kind.SYMPHONY);
    cluster.sim.runCycles(20);
    SimNode last = cluster.sim.node(5);
    for (int i = 0; i < 5; i++) {
      cluster.sim.schedule(Duration.ofMillis(10L * i), cluster.sim.node(i)::leave);
    }
    cluster.sim.runCycles(8);

    assertThat(cluster.sim.await(cluster.routers.on(last).lookup(cluster.randomKey())).owner())
        .isEqualTo(last.self());
  }

  @Test
  void aNodeWhoseNeighboursAllLeaveNeverClaimsTheRestOfTheRing() {
    Cluster cluster = Cluster.after(25, 60, Kind.SYMPHONY);
    DhtRouter router = cluster.routers.on(59);
    List<KeyRange> claimed = new ArrayList<>();
    router.onRangeChange(claimed::addAll);
    router.shortLinks().forEach(link -> cluster.node(link).leave());
    cluster.sim.runCycles(15);

    assertThat(claimed).isNotEmpty().allMatch(range -> range.share() < 0.5);
    assertThat(cluster.isRing()).isTrue();
  }
}
