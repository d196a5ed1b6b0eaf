package io.gossipblocks.aggregation.internal.power;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.Cluster;
import io.gossipblocks.aggregation.Eigenvector;
import io.gossipblocks.aggregation.PageRank;
import io.gossipblocks.aggregation.PowerIteration;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.MalformedMessageException;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class FlowTest {
  private static final Codec<Flow> CODEC = Flow.FORMAT.asCodec();

  @Test
  void theBytesAreFixed() {
    assertThat(CODEC.encode(new Flow(300, -2))).asHexString().isEqualTo("AC02C000000000000000");
  }

  @Property
  void aFlowSurvivesTheWire(@ForAll long round, @ForAll double logAmount) {
    Flow flow = new Flow(round >>> 1, logAmount);
    assertThat(CODEC.decode(CODEC.encode(flow))).isEqualTo(flow);
  }

  @Test
  void anAmountThatIsNoNumberIsRefused() {
    assertThatThrownBy(() -> CODEC.decode(HexFormat.of().parseHex("017ff8000000000000")))
        .isInstanceOf(MalformedMessageException.class);
  }

  @Test
  void anAbsurdAmountWashesOut() {
    Simulator sim = Simulator.builder().build();
    List<SimNode> pair = sim.addNodes(2);
    List<Centrality> ranks = new ArrayList<>();
    List<Eigenvector> vectors = new ArrayList<>();
    for (SimNode node : pair) {
      ranks.add(node.install(PageRank.over(Cluster.uniform(sim, node))));
      vectors.add(node.install(PowerIteration.over(Cluster.uniform(sim, node))));
      ranks.get(node.index()).setLinks(Map.of(pair.get(1 - node.index()).self(), 3));
      vectors.get(node.index()).setLinks(Map.of(pair.get(1 - node.index()).self(), 3));
    }
    sim.runCycles(50);
    SimNode stranger = sim.addNode();
    for (String name : List.of("pagerank", "eigenvector")) {
      Channel<Flow> channel =
          stranger.install(context -> context.channel(name, Flow.FORMAT, (from, flow) -> {}));
      channel.send(pair.get(0).self(), new Flow(Long.MAX_VALUE, Double.MAX_VALUE));
    }
    sim.runCycles(1);
    stranger.crash();
    sim.runCycles(600);
    assertThat(ranks.get(1).score().orElseThrow()).isCloseTo(0.5, within(1e-6));
    assertThat(vectors.get(1).eigenvalue().orElseThrow()).isCloseTo(3, within(1e-3));
    assertThat(vectors.get(1).score().orElseThrow()).isCloseTo(Math.sqrt(0.5), within(1e-3));
  }
}
