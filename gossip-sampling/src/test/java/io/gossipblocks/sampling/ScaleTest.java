package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sim.Deployment;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("soak")
class ScaleTest {
  @Test
  void tenThousandNodesForgetTheSevenThousandThatCrash() {
    Cluster cluster = Cluster.settled(Newscast.create(), 10_000);

    cluster.sim.crash(0.7);
    cluster.sim.runCycles(20);
    assertThat(cluster.viewsHoldingTheDead()).isLessThan(30);
    assertThat(cluster.figures().components()[0]).isGreaterThanOrEqualTo(2985);

    cluster.sim.runCycles(15);
    assertThat(cluster.viewsHoldingTheDead()).isZero();
  }

  @Test
  void twoThousandNodesAreOneClusterAgainAfterALongPartition() {
    Cluster cluster = Cluster.settled(Newscast.create(), 2000);
    cluster.sim.network().partition(node -> node.index() < 1000);
    cluster.sim.runCycles(300);

    cluster.sim.network().heal();
    cluster.sim.runCycles(60);

    List<Peer> known =
        IntStream.range(0, 1000).boxed().flatMap(i -> cluster.peers.on(i).view().stream()).toList();
    assertThat(cluster.isWhole()).isTrue();
    assertThat(known.stream().filter(peer -> cluster.sim.indexOf(peer) >= 1000).count())
        .isBetween(12_000L, 18_000L);
  }

  @Test
  void fiftyBroadcastsReachTwoThousandNodesOnceUnderLoss() {
    Cluster cluster = Cluster.settled(Newscast.create(), 2000);
    cluster.sim.network().loss(0.2);
    Deployment<Topic<byte[]>> topics =
        cluster.sim.deploy(
            node -> node.install(Broadcast.over(cluster.peers.on(node))).topic("t", Codec.bytes()));
    Deployment<List<Integer>> heard = cluster.sim.deploy(node -> new ArrayList<>());
    cluster
        .sim
        .liveNodes()
        .forEach(n -> topics.on(n).onMessage(m -> heard.on(n).add(m.payload().length - 1000)));

    IntStream.range(0, 50).forEach(i -> topics.on(i * 40).publish(new byte[1000 + i]));
    cluster.sim.runCycles(30);

    List<Integer> all = IntStream.range(0, 50).boxed().toList();
    assertThat(heard.live()).allMatch(sizes -> sizes.stream().sorted().toList().equals(all));
  }
}
