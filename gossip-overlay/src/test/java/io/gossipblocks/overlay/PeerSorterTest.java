package io.gossipblocks.overlay;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Test;

class PeerSorterTest {
  private static final Comparator<Peer> BY_ID = Comparator.comparingLong(Peer::id);

  @Test
  void sortsPeersAndCarriesExtrasPastTheView() {
    Cluster cluster = Cluster.of(128);
    Peer extra = new Peer(0, 0, cluster.sim().node(0).self().address());
    List<Peer> met = new ArrayList<>();
    PeerSorter.Hooks hooks =
        new PeerSorter.Hooks() {
          @Override
          public void onMet(Peer peer) {
            met.add(peer);
          }

          @Override
          public List<Peer> extrasFor(Peer partner) {
            return List.of(extra);
          }
        };
    Deployment<PeerSorter> sorters =
        cluster
            .sim()
            .deploy(
                node ->
                    node.install(
                        context -> {
                          PeerSorter sorter =
                              PeerSorter.open(
                                  context,
                                  "ids",
                                  cluster.peers().on(node),
                                  RankingFunction.ring(BY_ID),
                                  hooks);
                          context.every(context.timing().cycle(), sorter::step);
                          return sorter;
                        }));
    cluster.sim().runCycles(7);

    List<Peer> ring = cluster.sim().liveNodes().stream().map(SimNode::self).sorted(BY_ID).toList();
    for (int i = 0; i < 128; i++) {
      PeerSorter sorter = sorters.on(cluster.sim().indexOf(ring.get(i)));
      assertThat(sorter.best(256))
          .startsWith(ring.get((i + 1) % 128), ring.get((i + 127) % 128))
          .doesNotContain(extra);
    }
    assertThat(met).contains(extra);
  }
}
