package io.gossipblocks.membership;

import static io.gossipblocks.api.MemberChange.Kind.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Members;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Tag("soak")
class SizeTest {
  @Test
  void fiveThousandNodesListEachOtherAndLearnOfACrash() {
    Cluster cluster = Cluster.settled(1, 5000);
    SimNode node = cluster.sim.randomNode();
    Duration crash = cluster.timeUntilAllHear(node, FAILED, node::crash);

    System.out.printf("5000 nodes: a crash is known to all in %d ms%n", crash.toMillis());
    assertThat(crash).isLessThan(Duration.ofSeconds(8));
  }

  /** In wire mode no two nodes share an object, as on real hosts. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aMemberTakesLittleHeapOnEachNode(boolean hasTags) {
    int size = 600;
    Simulator sim = Simulator.builder().build();
    sim.addNodes(size);
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    sim.runCycles(20);
    long before = usedHeap();
    Map<String, String> tags = hasTags ? Map.of("zone", "eu-west-1b", "http", "8080") : Map.of();
    Deployment<Members> lists =
        sim.deploy(node -> node.install(Membership.over(peers.on(node)).tags(tags)));
    sim.runCycles(15);
    long bytes = (usedHeap() - before) / size / size;

    System.out.printf("%d bytes of heap for each member, with %d tags%n", bytes, tags.size());
    assertThat(lists.live()).allMatch(members -> members.all().size() == size);
    assertThat(bytes).isLessThan(hasTags ? 600 : 200);
  }

  private static long usedHeap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }
}
