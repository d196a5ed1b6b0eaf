package io.gossipblocks.membership;

import static io.gossipblocks.api.MemberChange.Kind.FAILED;
import static io.gossipblocks.api.MemberChange.Kind.JOINED;
import static io.gossipblocks.api.MemberChange.Kind.LEFT;
import static io.gossipblocks.api.MemberChange.Kind.RECOVERED;
import static io.gossipblocks.api.MemberChange.Kind.SUSPECTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.MemberChange;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PushPull;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.sampling.Group;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MembershipTest {
  @Test
  void aNodeWithoutSeedsIsAListOfOneAndLeadsIt() {
    Cluster cluster = Cluster.settled(1, 1);
    Members members = cluster.on(0);

    assertThat(members.ready()).isDone();
    assertThat(members.all()).containsExactly(members.self());
    assertThat(members.leader()).contains(members.self());
    assertThat(members.sample()).isEmpty();
  }

  @Test
  void aJoinerHasTheWholeListWhenItIsReadyAndAWatcherHearsOfEachMemberOnce() {
    Cluster cluster = Cluster.settled(1, 80);
    Members joiner = cluster.lists.on(cluster.sim.addNode());
    List<MemberChange> early = new ArrayList<>();
    List<MemberChange> late = new ArrayList<>();
    joiner.watch(early::add);
    cluster.sim.await(joiner.ready());
    assertThat(joiner.all()).hasSize(81);
    joiner.watch(late::add);
    cluster.sim.runCycles(1);

    assertThat(early).hasSize(80).allMatch(change -> change.kind() == JOINED);
    assertThat(late).containsExactlyInAnyOrderElementsOf(early);
    assertThat(cluster.isWhole()).isTrue();
  }

  @Test
  void theFirstNodeToRunTheListIsReadyThoughNoPeerAnswers() {
    Simulator sim = Simulator.builder().build();
    sim.addNodes(5);
    Deployment<PeerSampler> peers = sim.deploy(node -> node.install(Newscast.create()));
    Members members = sim.node(3).install(Membership.over(peers.on(3)));

    assertThat(sim.runUntil(() -> members.ready().isDone(), 13)).isTrue();
    assertThat(members.all()).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 7, 40})
  void aCrashIsSuspectedAndThenFailedWithinSixSeconds(int size) {
    Cluster cluster = Cluster.settled(size, size);
    SimNode node = cluster.sim.node(1);

    assertThat(cluster.timeUntilAllHear(node, FAILED, node::crash))
        .isBetween(Duration.ofSeconds(3), Duration.ofSeconds(6));
    assertThat(cluster.story(0, 1)).containsExactly(SUSPECTED, FAILED);
    assertThat(cluster.on(0).get(node.self().id())).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {3, 10})
  void aPauseAsLongAsTheSuspicionIsSurvivedWheneverItBegins(int seconds) {
    Duration pause = Duration.ofSeconds(seconds);
    Cluster cluster = Cluster.settled(1, 30, (node, list) -> list.suspicion(pause));
    for (int index = 1; index <= 20; index++) {
      cluster.sim.node(index).pause(pause);
      cluster.sim.run(pause.plusMillis(2050));
      assertThat(cluster.story(0, index)).containsExactly(SUSPECTED, RECOVERED);
    }
    assertThat(cluster.events(FAILED)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 100, 1000})
  void aNodeReturnsByItselfAfterALongPauseAndBringsBackNobodyWhoDiedMeanwhile(int seconds) {
    Cluster cluster = Cluster.settled(1, 12);
    cluster.sim.node(1).pause(Duration.ofSeconds(seconds));
    cluster.sim.node(2).crash();
    cluster.sim.runCycles(seconds);
    cluster.awaitWhole(10);

    assertThat(cluster.story(0, 1)).containsExactly(SUSPECTED, FAILED, JOINED);
    assertThat(cluster.story(0, 2)).containsExactly(SUSPECTED, FAILED);
  }

  @Test
  void aNodeThatIsCutOffListsItselfAloneInTheEndAndCostsTheOthersNothingWhenItIsBack() {
    Cluster cluster = Cluster.settled(1, 20);
    cluster.sim.network().partition(node -> node.index() == 5);
    cluster.sim.runCycles(30);
    assertThat(cluster.on(5).all()).hasSize(1);
    cluster.sim.network().heal();
    cluster.awaitWhole(5);

    assertThat(cluster.events).allMatch(event -> event.observer() == 5 || event.subject() == 5);
    assertThat(cluster.sim.node(0).counters()).doesNotContainKey("members.refutations");
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6})
  void aNodeThatListedItselfAloneFailsNobodyOnceItIsBack(int seed) {
    Cluster cluster = Cluster.settled(seed, 8);
    cluster.sim.network().partition(node -> node.index() == 7);
    cluster.sim.runCycles(50 + seed);
    assertThat(cluster.on(7).all()).hasSize(1);
    cluster.sim.network().heal();
    cluster.sim.runCycles(20);
    int failures = cluster.events(FAILED).size();

    cluster.sim.runCycles(40);

    assertThat(cluster.events(FAILED)).hasSize(failures);
    assertThat(cluster.on(7).all()).hasSize(8);
  }

  @Test
  void aNodeThatHearsOnlyHalfOfTheOthersGetsNobodyFailed() {
    Cluster cluster = Cluster.settled(1, 20);
    cluster.sim.network().cut((from, to) -> to.index() < 3 && from.index() % 2 == 1);
    cluster.sim.runCycles(200);

    assertThat(cluster.events(FAILED)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.5, 0.9, 0.97})
  void theSurvivorsOfAMassCrashListOnlyEachOther(double share) {
    Cluster cluster = Cluster.settled(1, 100);
    cluster.sim.crash(share);

    cluster.awaitWhole(share < 0.6 ? 12 : 60);
  }

  @Test
  void aRestartShowsAsTheEndOfOneLifeAndTheStartOfTheNextEvenIfTheClockWentBack() {
    Cluster cluster = Cluster.settled(1, 10);
    cluster.sim.node(3).shiftClock(Duration.ofDays(-1));
    cluster.sim.node(3).restartElsewhere();
    cluster.sim.node(4).shiftClock(Duration.ofDays(-1));
    SimNode leaver = cluster.sim.node(4);
    leaver.leave();
    cluster.sim.runCycles(2);
    leaver.restart();
    cluster.awaitWhole(3);

    assertThat(cluster.story(0, 3)).endsWith(FAILED, JOINED);
    assertThat(cluster.story(0, 4)).containsExactly(LEFT, JOINED);
  }

  @Test
  void aListThatIsUninstalledLeavesAndCanJoinAgainWithOtherTags() {
    Cluster cluster = Cluster.settled(1, 10);
    SimNode node = cluster.sim.node(3);
    cluster.sim.await(node.uninstall(cluster.on(3)));
    node.install(Membership.over(cluster.samplers.on(node)).tag("second", "yes"));
    cluster.sim.runCycles(2);

    assertThat(cluster.story(0, 3)).containsExactly(LEFT, JOINED);
    assertThat(cluster.on(0).select(TagSelector.tag("second", "yes"))).hasSize(1);
  }

  @Test
  void aNodeThatMissesALeaveLearnsThatItWasOne() {
    Cluster cluster = Cluster.settled(1, 10);
    cluster.sim.network().cut((from, to) -> to.index() == 0);
    cluster.sim.node(3).leave();
    cluster.sim.run(Duration.ofMillis(500));
    cluster.sim.network().heal();
    cluster.awaitWhole(3);

    assertThat(cluster.story(0, 3)).containsExactly(LEFT);
  }

  @Test
  void theLeanestSamplerSufficesToJoinAndToHealAPartitionThatOutlastsAllMemory() {
    Newscast lean = Newscast.healer().viewSize(4).mode(PushPull.Mode.PUSH);
    Cluster cluster = new Cluster(Simulator.builder().build(), lean, (node, list) -> list);
    SimNode seed = cluster.sim.addNode();
    IntStream.range(1, 64).forEach(i -> cluster.sim.newNode().seeds(seed).start());
    cluster.awaitWhole(4);
    cluster.sim.network().partition(node -> node.index() < 20);
    cluster.sim.runCycles(700);
    cluster.sim.network().heal();

    cluster.awaitWhole(15);
  }

  @Test
  void asASamplerItGivesASmallViewAndEvenSamplesAndCarriesOtherBlocks() {
    Cluster cluster = Cluster.settled(1, 100);
    Members members = cluster.on(0);
    int[] drawn = new int[100];
    for (int cycle = 0; cycle < 200; cycle++) {
      List<Peer> samples = Stream.generate(() -> members.sample().orElseThrow()).limit(30).toList();
      assertThat(members.view()).hasSize(30);
      samples.stream().distinct().forEach(peer -> drawn[cluster.sim.indexOf(peer)]++);
      cluster.sim.runCycles(1);
    }

    // Each is in a view with a chance of 30/99: 61 times, with a deviation of 6.5.
    assertThat(drawn[0]).isZero();
    assertThat(IntStream.of(drawn).sum()).isEqualTo(6000);
    assertThat(IntStream.of(drawn).skip(1)).allMatch(count -> count > 35 && count < 87);

    Deployment<PeerSampler> odd =
        cluster.sim.deploy(n -> n.install(Group.over(cluster.lists.on(n), "g" + n.index() % 20)));
    cluster.sim.runCycles(10);
    assertThat(odd.live()).allMatch(group -> group.view().size() == 4);
  }

  @Test
  void badSettingsAreRefusedAtTheCall() {
    Membership list = Membership.over(Cluster.settled(1, 1).samplers.on(0));

    assertThatThrownBy(() -> list.suspicion(Duration.ZERO)).hasMessageContaining("suspicion");
    assertThatThrownBy(() -> list.retention(Duration.ofDays(31))).hasMessageContaining("retention");
    assertThatThrownBy(() -> list.tag("", "x")).hasMessageContaining("key");
    assertThatThrownBy(() -> list.tag("k", "\ud800")).hasMessageContaining("surrogate");
    assertThatThrownBy(() -> TagSelector.tag("k", "a").and("k", "b")).hasMessageContaining("both");
  }
}
