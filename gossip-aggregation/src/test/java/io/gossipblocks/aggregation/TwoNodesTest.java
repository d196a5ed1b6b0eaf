package io.gossipblocks.aggregation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class TwoNodesTest {
  @Test
  void requestsThatCrossInEveryCycleStillAverage() {
    for (int seed = 1; seed <= 20; seed++) {
      Simulator sim = Simulator.builder().seed(seed).build();
      sim.network().delay(Duration.ofMillis(100), Duration.ofMillis(110));
      sim.addNodes(2);
      Deployment<Aggregator<Double>> averages =
          sim.deploy(
              node -> {
                PeerSampler peers = node.install(Newscast.create());
                Aggregation stats = node.install(Aggregation.over(peers));
                stats.set("x", node.index());
                return stats.average("x");
              });
      sim.runCycles(70);

      for (Aggregator<Double> average : averages.live()) {
        assertThat(average.result().orElseThrow().value()).isCloseTo(0.5, within(1e-9));
      }
    }
  }
}
