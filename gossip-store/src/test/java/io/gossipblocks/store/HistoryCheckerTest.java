package io.gossipblocks.store;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.sim.SimNode;
import io.gossipblocks.store.History.Call;
import io.gossipblocks.store.History.Outcome;
import io.gossipblocks.store.HistoryChecker.Promised;
import io.gossipblocks.store.HistoryChecker.Violation;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The checker must be able to fail: on written histories, and on faults planted in a cluster. */
class HistoryCheckerTest {
  private static final long SECOND = 1_000_000_000;

  @Test
  void acceptsEitherOfTwoOverlappingWritesAndOneThatIsUncertain() {
    assertThat(broken(write("a", 0, 3), write("b", 1, 2), get("a", 4, 5))).isEmpty();
    assertThat(broken(write("a", 0, 3), write("b", 1, 2), get("b", 4, 5))).isEmpty();
    Call uncertain = ended(write("a", 0, 1), Outcome.UNCERTAIN);
    assertThat(broken(uncertain, write("b", 2, 3), get("a", 4, 5))).isEmpty();
  }

  @Test
  void catchesACallThatNeverEnds() {
    assertThat(broken(ended(write("a", 0, 1), Outcome.PENDING))).containsExactly(Promised.ENDS);
  }

  @Test
  void catchesAValueThatWasNotYetWritten() {
    assertThat(broken(get("a", 0, 1), write("a", 2, 3))).containsExactly(Promised.NOTHING_INVENTED);
  }

  @Test
  void catchesAWriteThatWasSaidNotToBeApplied() {
    assertThat(broken(ended(write("a", 0, 1), Outcome.FAILED), get("a", 2, 3)))
        .containsExactly(Promised.FAILED_MEANS_NOT_APPLIED);
  }

  @Test
  void catchesAValueThatExpiresLateOrEarly() {
    Call brief = write("a", 0, 1);
    brief.lifetime = 10 * SECOND;
    assertThat(broken(brief, get("a", 20, 21))).containsExactly(Promised.EXPIRES);
    assertThat(broken(brief, get(null, 5, 6))).containsExactly(Promised.FRESH);
    assertThat(broken(brief, get("a", 5, 6), get(null, 20, 21))).isEmpty();
  }

  @Test
  void catchesAStaleRead() {
    assertThat(broken(write("a", 0, 1), write("b", 2, 3), get("a", 4, 5)))
        .containsExactly(Promised.FRESH);
  }

  @Test
  void catchesOneNodesWritesOutOfOrder() {
    Call first = write("a", 0, 3);
    Call second = ended(new Call(true, first.caller, "k", "b", SECOND), Outcome.DONE);
    second.end = 4 * SECOND;
    assertThat(broken(first, second, get("a", 5, 6))).containsExactly(Promised.OWN_ORDER);
  }

  @Test
  void catchesReadsThatGoBack() {
    assertThat(broken(write("a", 0, 1), write("b", 2, 9), get("b", 3, 4), get("a", 5, 6)))
        .containsExactly(Promised.MONOTONIC);
  }

  @Test
  void catchesALostWriteAndARevivedKey() {
    assertThat(broken(write("a", 0, 1), settled(null))).containsExactly(Promised.DURABLE);
    assertThat(broken(write("a", 0, 1), write(null, 2, 3), settled("a")))
        .containsExactly(Promised.DURABLE);
  }

  @Test
  void catchesAStoredKeyThatIsSaidToBeAbsent() {
    assertThat(broken(write("a", 0, 1), get(null, 2, 3))).containsExactly(Promised.NO_FALSE_ABSENT);
    assertThat(broken(write("a", 0, 1), ended(get(null, 2, 3), Outcome.FAILED))).isEmpty();
    assertThat(broken(write("a", 0, 1), write(null, 2, 5), get(null, 3, 4))).isEmpty();
  }

  @Test
  void catchesACallThatFailsForOneBadNode() {
    Call failed = ended(get(null, 0, 1), Outcome.FAILED);
    failed.mustSucceed = true;
    assertThat(broken(failed)).containsExactly(Promised.AVAILABLE);
  }

  @ParameterizedTest
  @EnumSource(names = {"HANDED_OVER", "KEEPS_LAST_COPY"})
  void catchesAKeyThatALeaveOrAnAbsenceHasLost(Promised promise) {
    Call get = settled(null);
    get.keeps = promise;
    assertThat(broken(write("a", 0, 1), get)).containsExactly(promise);
  }

  @Test
  void catchesCopiesThatStayApart() {
    assertThat(broken(write("a", 0, 3), write("b", 1, 2), settled("a"), settled("b")))
        .containsOnly(Promised.CONVERGES);
  }

  @Test
  void catchesQuorumsThatDoNotOverlap() {
    Cluster cluster = Cluster.of(6, store -> store.writeQuorum(1).readQuorum(1));
    cluster.sim.network().loss(0.1);
    History history = new History(cluster);
    for (int cycle = 0; cycle < 20; cycle++) {
      history.scatter(40, List.of("a", "b", "c", "d"));
      cluster.sim.runCycles(1);
    }
    cluster.sim.runCycles(11);
    assertThat(broken(history.calls.toArray(Call[]::new))).contains(Promised.FRESH);
  }

  @Test
  void catchesAStorageThatAcknowledgesWhatItDoesNotKeep() {
    Cluster cluster = Cluster.of(4);
    History history = new History(cluster);
    history.put(cluster.sim.randomNode(), "a");
    cluster.sim.runCycles(2);
    for (SimNode node : cluster.sim.liveNodes()) {
      cluster.storage(node).losesAllOnClose = true;
      node.restart();
    }
    cluster.settle();
    history.readSettled(List.of("a"));
    assertThat(broken(history.calls.toArray(Call[]::new))).containsOnly(Promised.DURABLE);
  }

  private static List<Promised> broken(Call... calls) {
    return HistoryChecker.check(List.of(calls)).stream().map(Violation::promise).toList();
  }

  private static Call write(String value, int start, int end) {
    return call(true, value, start, end);
  }

  private static Call get(String value, int start, int end) {
    return call(false, value, start, end);
  }

  private static Call settled(String value) {
    Call get = get(value, 100, 101);
    get.afterSettling = true;
    return get;
  }

  private static Call call(boolean isWrite, String value, int start, int end) {
    Call call = new Call(isWrite, new Object(), "k", value, start * SECOND);
    call.end = end * SECOND;
    return ended(call, Outcome.DONE);
  }

  private static Call ended(Call call, Outcome outcome) {
    call.outcome = outcome;
    return call;
  }
}
