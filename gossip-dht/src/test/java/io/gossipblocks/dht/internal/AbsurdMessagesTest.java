package io.gossipblocks.dht.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.dht.Chord;
import io.gossipblocks.dht.Dht;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.dht.internal.message.Message;
import io.gossipblocks.dht.internal.message.MessageFormat;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AbsurdMessagesTest {
  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aRingRecoversFromWellFormedNonsense(boolean symphony) {
    Simulator sim = Simulator.builder().build();
    List<SimNode> nodes = sim.addNodes(14);
    SimNode broken = sim.addNode();
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    Function<PeerSampler, Dht<?>> dht = symphony ? Symphony::over : Chord::over;
    List<DhtRouter> routers =
        nodes.stream().map(node -> node.install(dht.apply(peers.on(node)).name("r"))).toList();
    List<Peer> members = nodes.stream().map(SimNode::self).toList();
    Messages nonsense = new Messages(new SplittableRandom(1), members);
    broken.install(
        context -> {
          Channel<Message> channel = context.channel("dht/r", MessageFormat.INSTANCE, (f, m) -> {});
          return context.every(
              Duration.ofMillis(200),
              () -> members.forEach(member -> channel.send(member, nonsense.next())));
        });
    sim.runCycles(20);
    broken.crash();
    sim.runCycles(30);

    for (int i = 0; i < members.size(); i++) {
      Key key = new Key(members.get((i + 1) % members.size()).id());
      assertThat(sim.await(routers.get(i).lookup(key)).owner().id()).isEqualTo(key.value());
      assertThat(members)
          .containsAll(routers.get(i).shortLinks())
          .containsAll(routers.get(i).longLinks());
    }
  }
}
