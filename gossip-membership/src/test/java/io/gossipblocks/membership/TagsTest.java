package io.gossipblocks.membership;

import static io.gossipblocks.api.MemberChange.Kind.JOINED;
import static io.gossipblocks.api.MemberChange.Kind.UPDATED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Answers;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.sampling.Messaging;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.random.RandomGenerator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TagsTest {
  private static final String FULL = "x".repeat(Members.MAX_TAG_BYTES - 3);

  @Test
  void theLargestTagsAreThereWithTheJoinEventAndOneByteMoreIsRefused() {
    Cluster cluster = Cluster.settled(1, 20, (node, list) -> list.tag("big", FULL));
    Members joiner = cluster.lists.on(cluster.sim.addNode());
    cluster.sim.await(joiner.ready());
    assertThat(joiner.select(TagSelector.tag("big", FULL))).hasSize(21);
    cluster.sim.runCycles(3);

    assertThat(cluster.events(JOINED))
        .hasSize(40)
        .allMatch(event -> event.member().tags().equals(Map.of("big", FULL)));
    assertThatThrownBy(() -> joiner.setTag("a", "")).hasMessageContaining("16385 bytes");
    assertThat(joiner.self().tags()).containsOnlyKeys("big");
  }

  @Test
  void aSmallChangeToLargeTagsSendsOnlyTheChange() {
    Cluster cluster = Cluster.settled(1, 20, (node, list) -> list.tag("big", FULL.substring(20)));
    long before = cluster.sim.network().traffic().bytes();
    cluster.sim.runCycles(1);
    long idle = cluster.sim.network().traffic().bytes() - before;
    cluster.on(3).setTag("load", "7");
    cluster.sim.runCycles(1);

    assertThat(cluster.events(UPDATED)).hasSize(19).allMatch(e -> e.member().tags().size() == 2);
    // Whole maps for all would be 19 times the limit.
    assertThat(cluster.sim.network().traffic().bytes() - before - 2 * idle)
        .isLessThan(4L * Members.MAX_TAG_BYTES);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 2000})
  void underLossAndPartitionsNobodySeesAMapThatItsOwnerNeverHadOrGoesBack(int valueBytes) {
    Cluster cluster = Cluster.settled(1, 15);
    cluster.sim.network().loss(0.3).duplication(0.1);
    RandomGenerator random = cluster.sim.random();
    List<Map<String, String>> versions = new ArrayList<>();
    for (int step = 0; step < 80; step++) {
      if (step % 20 == 10) {
        cluster.sim.network().partition(node -> node.index() < 6);
      } else if (step % 20 == 0) {
        cluster.sim.network().heal();
      }
      Map<String, String> set =
          Map.of("k" + random.nextInt(4), "v".repeat(valueBytes), "n", "" + step);
      cluster.sim.await(cluster.on(0).changeTags(set, List.of("k" + random.nextInt(4))));
      versions.add(cluster.on(0).self().tags());
      cluster.sim.run(Duration.ofMillis(random.nextInt(1500)));
    }
    cluster.sim.network().heal().loss(0);
    cluster.sim.runCycles(15);

    for (int observer = 1; observer < 15; observer++) {
      int index = observer;
      List<Integer> seen =
          cluster.events.stream()
              .filter(event -> event.observer() == index && event.subject() == 0)
              .map(event -> versions.indexOf(event.member().tags()))
              .toList();
      assertThat(seen).doesNotContain(-1).isSorted().endsWith(79);
    }
  }

  @Test
  void aTransportWithSmallMessagesCarriesTheListAndRefusesTagsThatDoNotFit() {
    Simulator sim = Simulator.builder().maxMessageBytes(512).maxAssembledBytes(1024).build();
    Cluster cluster = new Cluster(sim, (node, list) -> list.tag("a", "v".repeat(300)));
    sim.addNodes(25);
    cluster.awaitWhole(10);

    assertThatThrownBy(() -> cluster.on(0).setTag("b", "v".repeat(500)))
        .hasMessageContaining("on this transport");
  }

  @Test
  void aQuestionGoesToAllThatMatchAndNamesThoseWhoDidNotAnswer() {
    Cluster cluster =
        Cluster.settled(1, 12, (n, list) -> list.tag("role", n.index() < 6 ? "db" : "web"));
    Deployment<PeerService<String, Long>> services =
        cluster.sim.deploy(
            node ->
                node.install(Messaging.create())
                    .serve("share", Codec.utf8(), Codec.longs(), (from, q) -> 60L / node.index()));
    Peer dead = cluster.sim.node(5).self();
    cluster.sim.node(5).crash();

    Answers<Long> answers =
        cluster.sim.await(cluster.on(1).ask(TagSelector.tag("role", "db"), services.on(1), "?"));

    assertThat(answers.answered().values()).containsExactlyInAnyOrder(60L, 30L, 20L, 15L);
    assertThat(answers.unanswered()).hasSize(2);
    assertThat(answers.unanswered().get(cluster.sim.node(0).self()))
        .hasMessageContaining("by zero");
    assertThat(((GossipException) answers.unanswered().get(dead)).reason())
        .isEqualTo(GossipException.Reason.DEADLINE);
  }
}
