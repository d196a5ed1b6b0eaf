package io.gossipblocks.examples.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class BlocksTest {
  @Test
  void withoutADirectoryNobodyWaitsForCrashedHolders() {
    Simulator sim = Simulator.builder().seed(1).build();
    sim.addNodes(7);
    Deployment<Blocks> nodes = sim.deploy(node -> new Blocks(node, 0, null, Map.of()));
    sim.runCycles(30);
    List<Peer> holders = sim.await(nodes.live().get(0).router.lookup(Key.of("k"), 3)).nodes();

    List.copyOf(sim.liveNodes()).stream()
        .filter(node -> holders.contains(node.self()))
        .forEach(SimNode::crash);
    sim.runCycles(60);

    assertThat(sim.await(nodes.live().get(0).store.get("k"))).isEmpty();
  }
}
