package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Mailbox;
import io.gossipblocks.api.Messenger;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MessagingTest {
  private final Simulator sim = Simulator.builder().wireMode(true).build();
  private final SimNode here = sim.addNode();
  private final SimNode there = sim.addNode();
  private final Messenger mine = here.install(Messaging.create());
  private final PeerService<String, String> client = mine.client("s", Codec.utf8(), Codec.utf8());
  private final List<String> handled = new ArrayList<>();

  private Messenger serve(Messaging settings) {
    Messenger messenger = there.install(settings);
    messenger.serve(
        "s",
        Codec.utf8(),
        Codec.utf8(),
        (from, question) -> {
          handled.add(question);
          return question + "!";
        });
    return messenger;
  }

  private List<CompletableFuture<String>> ask(int count, String padding) {
    return IntStream.range(0, count).mapToObj(i -> client.ask(there.self(), i + padding)).toList();
  }

  private void loseAnswers() {
    sim.network().cut((from, to) -> from == there);
  }

  private void assertFails(CompletableFuture<?> future, Reason reason, String text) {
    assertThatThrownBy(() -> sim.await(future))
        .cause()
        .hasMessageContaining(text)
        .extracting("reason")
        .isEqualTo(reason);
  }

  @Test
  void aSlowHandlerRunsOnceForEachQuestionDespiteLossAndRepeats() {
    serve(Messaging.create());
    there.slowOffloads(Duration.ofMillis(500), Duration.ofMinutes(1));
    sim.network().loss(0.2).duplication(0.3);

    List<String> answers = ask(200, "").stream().map(sim::await).toList();

    assertThat(answers).isEqualTo(IntStream.range(0, 200).mapToObj(i -> i + "!").toList());
    assertThat(handled).hasSize(200).doesNotHaveDuplicates();
  }

  @Test
  void aMessageIsAcknowledgedWhenItsHandlerHasRunAlsoOnThisNode() {
    Mailbox<String> box =
        mine.receive(
            "s", Codec.utf8(), (from, text) -> handled.add(text + " from " + sim.indexOf(from)));
    serve(Messaging.create());

    sim.await(box.send(here.self(), "a"));
    sim.await(box.send(there.self(), "b"));

    assertThat(handled).containsExactly("a from 0", "b");
    assertFails(client.ask(here.self(), "c"), Reason.FAILED, "gives no answers");
  }

  @Test
  void failuresNameThePeerAndTheCause() {
    PeerService<String, String> service =
        there
            .install(Messaging.create())
            .serve(
                "s",
                Codec.utf8(),
                Codec.utf8(),
                (from, question) ->
                    question.isEmpty() ? null : question.repeat(Integer.parseInt(question)));

    assertFails(
        client.ask(there.self(), "x"),
        Reason.FAILED,
        there.self() + " did not answer \"s\": java.lang.NumberFormatException");
    assertFails(client.ask(there.self(), ""), Reason.FAILED, "the answer is null");
    assertFails(client.ask(there.self(), "20000"), Reason.FAILED, "above the limit");
    assertFails(
        mine.client("s", Codec.utf8(), Codec.doubles()).ask(there.self(), "1"),
        Reason.FAILED,
        "cannot decode");
    service.close();
    assertFails(service.ask(here.self(), "1"), Reason.CLOSED, "closed");
    assertFails(client.ask(there.self(), "1"), Reason.FAILED, "does not serve");
    there.crash();
    assertFails(client.ask(there.self(), "1"), Reason.DEADLINE, there.self().toString());
  }

  @Test
  void aNameThatIsServedAMomentAfterTheInstallationIsAnswered() {
    Messenger theirs = there.install(Messaging.create());
    sim.schedule(
        Duration.ofSeconds(2),
        () -> theirs.serve("s", Codec.utf8(), Codec.utf8(), (from, question) -> "here"));

    assertThat(sim.await(client.ask(there.self(), "early"))).isEqualTo("here");
  }

  @Test
  void aBusyNameRefusesBeyondItsBacklogAndHoldsUpNoOther() {
    sim.network().delay(Duration.ofMillis(1), Duration.ofMillis(1));
    PeerService<String, String> other =
        serve(Messaging.create().concurrency(2).backlog(3))
            .serve("other", Codec.utf8(), Codec.utf8(), (from, question) -> question);
    there.slowOffloads(Duration.ofSeconds(1), Duration.ofMinutes(1));

    List<CompletableFuture<String>> asked = ask(6, "");

    assertFails(asked.get(5), Reason.OVERLOADED, "2 handlers are running, and 3 questions wait");
    assertThat(sim.await(other.ask(there.self(), "free"))).isEqualTo("free");
    assertThat(sim.await(asked.get(4))).isEqualTo("4!");
    assertThat(sim.elapsed().toSeconds()).as("three turns of two").isEqualTo(3);
    assertThat(handled).containsExactly("0", "1", "2", "3", "4");
  }

  @Test
  void aQuestionThatHasWaitedPastItsDeadlineIsNotRun() {
    serve(Messaging.create().concurrency(1));
    there.stallOffloads(Duration.ofSeconds(15));
    ask(5, "");
    sim.runCycles(20);

    assertThat(handled).hasSize(1);
  }

  @Test
  void atTwiceItsCapacityHalfOfTheCallsSucceedAndTheRestAreRefused() {
    serve(Messaging.create().concurrency(4));
    there.slowOffloads(Duration.ofSeconds(2), Duration.ofHours(1));
    List<CompletableFuture<String>> outcomes = new ArrayList<>();
    for (int i = 0; i < 400; i++) {
      outcomes.add(
          client
              .ask(there.self(), "q")
              .handle(
                  (answer, failure) ->
                      failure == null ? "answered" : ((GossipException) failure).reason().name()));
      sim.run(Duration.ofMillis(250));
    }

    List<String> ended = outcomes.stream().map(sim::await).toList();

    assertThat(ended).containsOnly("answered", "OVERLOADED");
    assertThat(Collections.frequency(ended, "answered"))
        .isEqualTo(handled.size())
        .isBetween(195, 215);
  }

  @Test
  void aBurstOfLargeQuestionsWaitsForRoom() {
    serve(Messaging.create());
    sim.network().delay(Duration.ofMillis(1));
    String padding = "x".repeat(client.maxPayloadBytes() - 4);

    ask(100, padding).forEach(sim::await);

    assertThat(handled).hasSize(100);
    assertThat(here.counters())
        .doesNotContainKey("channel.messaging.refused")
        .containsEntry("channel.messaging.sent", 100L);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> client.send(there.self(), padding + "12345"));
  }

  @Test
  void aRepeatWhoseAnswerHasBeenDisplacedFailsAndDoesNotRunAgain() {
    Messenger theirs = serve(Messaging.create());
    PeerService<Long, byte[]> bulk =
        theirs.serve(
            "bulk", Codec.longs(), Codec.bytes(), (from, size) -> new byte[size.intValue()]);
    loseAnswers();
    CompletableFuture<String> lost = client.ask(there.self(), "once");
    sim.runCycles(1);
    for (int i = 0; i < 260; i++) {
      sim.await(bulk.ask(there.self(), 65_000L));
    }
    sim.network().heal();

    assertFails(lost, Reason.FAILED, "no longer kept");
    assertThat(handled).containsExactly("once");
  }

  @Test
  void anAskerThatOutlastsThePeersMemoryDoesNotRunItsQuestionTwice() {
    serve(Messaging.create().deadline(Duration.ofSeconds(1)));
    loseAnswers();
    CompletableFuture<String> lost = client.ask(there.self(), "once");
    sim.runCycles(6);
    sim.network().heal();

    assertFails(lost, Reason.FAILED, "may have run already");
    assertThat(handled).containsExactly("once");
  }

  @Test
  void anAskerThatWasSuspendedDoesNotRunItsQuestionTwice() {
    serve(Messaging.create());
    loseAnswers();
    CompletableFuture<String> lost = client.ask(there.self(), "once");
    sim.runCycles(1);
    here.suspend(Duration.ofSeconds(60));
    sim.network().heal();

    assertFails(lost, Reason.FAILED, "may have run already");
    assertThat(handled).containsExactly("once");
  }

  @Test
  void aLargeQuestionThatWaitsOutASuspensionInTheAskersQueueDoesNotRunTwice() {
    serve(Messaging.create());
    loseAnswers();
    ask(3, "x".repeat(2000));
    sim.run(Duration.ofMillis(100));
    assertThat(handled).hasSize(3);

    here.suspend(Duration.ofMinutes(5));
    sim.network().heal();
    sim.run(Duration.ofMinutes(6));

    assertThat(handled).hasSize(3);
  }

  @Test
  void aRepeatDoesNotRunAgainInThePeersNextInstallation() {
    Messenger theirs = serve(Messaging.create());
    loseAnswers();
    CompletableFuture<String> lost = client.ask(there.self(), "once");
    sim.runCycles(1);
    sim.await(there.uninstall(theirs));
    serve(Messaging.create());
    sim.network().heal();

    assertFails(lost, Reason.FAILED, "may have run already");
    assertThat(sim.await(client.ask(there.self(), "new"))).isEqualTo("new!");
    assertThat(handled).containsExactly("once", "new");
  }

  @Test
  void anAskerThatIsInstalledAgainGetsNoOldAnswer() {
    serve(Messaging.create());
    sim.await(client.ask(there.self(), "old"));
    sim.await(here.uninstall(mine));
    PeerService<String, String> again =
        here.install(Messaging.create()).client("s", Codec.utf8(), Codec.utf8());

    assertThat(sim.await(again.ask(there.self(), "new"))).isEqualTo("new!");
    assertFails(client.ask(there.self(), "closed"), Reason.CLOSED, "");
  }

  @Test
  void aLeaveSeesThroughWhatBothSidesHaveBegun() {
    serve(Messaging.create());
    there.slowOffloads(Duration.ofSeconds(2), Duration.ofMinutes(1));
    CompletableFuture<String> begun = client.ask(there.self(), "begun");
    sim.runCycles(1);
    there.leave();

    CompletableFuture<String> late = client.ask(there.self(), "late");
    here.leave();

    assertThat(sim.await(begun)).isEqualTo("begun!");
    assertFails(late, Reason.FAILED, "leaving");
    assertThat(handled).containsExactly("begun");
  }

  @Test
  void badSettingsAndNamesFailAtTheCall() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Messaging.create().concurrency(0))
        .withMessageContaining("concurrency");
    assertThatIllegalArgumentException().isThrownBy(() -> Messaging.create().backlog(-1));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mine.client("", Codec.utf8(), Codec.utf8()));
    mine.receive("taken", Codec.utf8(), (from, text) -> {});
    assertThatIllegalStateException()
        .isThrownBy(() -> mine.receive("taken", Codec.utf8(), (from, text) -> {}));
  }
}
