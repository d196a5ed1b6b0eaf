package io.gossipblocks.membership;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class LeaderTest {
  private static final TagSelector DB = TagSelector.tag("role", "db");

  private final Cluster cluster =
      Cluster.settled(1, 16, (node, list) -> node.index() % 2 == 1 ? list.tag("role", "db") : list);
  private final Simulator sim = cluster.sim;
  private final List<Peer> heard = new ArrayList<>();

  LeaderTest() {
    cluster.on(2).watchLeader(DB, leader -> heard.add(leader.orElseThrow().peer()));
    sim.runCycles(1);
  }

  private Peer agreedLeader() {
    List<Peer> leaders =
        cluster.lists.live().stream()
            .map(m -> m.leader(DB).orElseThrow().peer())
            .distinct()
            .toList();
    assertThat(leaders).hasSize(1).allMatch(sim::isAlive);
    return leaders.get(0);
  }

  private SimNode leader() {
    return sim.node(sim.indexOf(agreedLeader()));
  }

  @Test
  void noJoinerDisplacesItWhateverItsIdOrClockAndNoOlderMemberThatTakesTheTag() {
    SimNode first = leader();
    for (long id = 1; id <= 6; id++) {
      sim.newNode().id(id).start().shiftClock(Duration.ofDays(-id));
    }
    cluster.on(0).setTag("role", "db");
    cluster.lists.on(first).setTag("other", "tag");
    sim.runCycles(1);
    first.pause(Duration.ofSeconds(3));
    sim.runCycles(10);

    assertThat(agreedLeader()).isEqualTo(first.self());
    assertThat(heard).containsExactly(first.self());
  }

  @Test
  void itPassesOnAtOnceWhenTheLeaderLeavesOrDropsTheTag() {
    leader().leave();
    sim.run(Duration.ofMillis(200));
    cluster.lists.on(leader()).removeTag("role");
    sim.run(Duration.ofMillis(300));

    assertThat(heard).hasSize(3).doesNotHaveDuplicates().endsWith(agreedLeader());
  }

  @Test
  void aLeaderThatHasFailedDoesNotTakeOverAgainWhenItIsBack() {
    leader().pause(Duration.ofSeconds(10));
    sim.runCycles(15);
    SimNode second = leader();
    sim.network().partition(second::equals);
    sim.runCycles(10);
    sim.network().heal();
    cluster.awaitWhole(10);

    assertThat(heard).hasSize(3).doesNotHaveDuplicates().endsWith(agreedLeader());
  }

  @Test
  void eachSideOfAPartitionHasOneAndTheSeniorLeadsAfterwards() {
    SimNode first = leader();
    sim.network().partition(node -> node.index() < 8);
    sim.runCycles(20);
    assertThat(cluster.on(0).leader(DB).orElseThrow().peer())
        .isNotEqualTo(cluster.on(15).leader(DB).orElseThrow().peer());
    sim.network().heal();
    cluster.awaitWhole(15);

    assertThat(agreedLeader()).isEqualTo(first.self());
    assertThat(cluster.on(0).leader(TagSelector.tag("role", "none"))).isEmpty();
  }
}
