package io.gossipblocks.sim;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerStates;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

class PeerStatesTest {
  private static final long MILLI = 1_000_000;

  private final Simulator sim = Simulator.builder().build();
  private final Mailbox a = Mailbox.on(sim.addNode());
  private final Mailbox b = Mailbox.on(sim.addNode());
  private final Peer peer = b.context.self();
  private final PeerStates states = a.context.peerStates();

  private static Peer stranger(int id) {
    return new Peer(id, 0, Address.of("127.9.9.9:1"));
  }

  @Test
  void peersMetOnceShareOneTimeoutAndGetNoRecord() {
    assertThat(states.timeout(peer)).isEqualTo(sim.timing().roundTrip());
    for (int id = 1; id <= 100; id++) {
      states.recordRoundTrip(stranger(id), 100 * MILLI);
      assertThat(states.roundTrip(stranger(id))).isEmpty();
    }
    assertThat(states.timeout(peer)).isEqualTo(Duration.ofMillis(150)).isEqualTo(states.timeout());
  }

  @Test
  void aPeerThatIsAskedOftenKeepsItsOwnTimeout() {
    for (int i = 0; i < 50; i++) {
      states.recordRoundTrip(peer, 40 * MILLI);
      states.recordRoundTrip(stranger(1), 200 * MILLI);
    }
    assertThat(states.timeout(peer)).isEqualTo(Duration.ofMillis(60));
    assertThat(states.timeout(stranger(1))).isEqualTo(Duration.ofMillis(300));
  }

  @Test
  void aPingMeasuresAFarPeer() {
    sim.network().delay(Duration.ofMillis(600), Duration.ofMillis(600));
    states.ping(peer);
    sim.runCycles(2);
    assertThat(states.roundTrip(peer)).contains(Duration.ofMillis(1200));
  }

  @Test
  void onlyAnAnswerCountsAndItMayComeLaterOnAnyChannel() {
    List<Channel.Reply<String>> replies = new ArrayList<>();
    AtomicReference<Channel<String>> served = new AtomicReference<>();
    served.set(
        b.context.channel("q", Codec.utf8(), (f, text) -> replies.add(served.get().replyLater())));
    states.watch(peer);
    b.send(a);
    sim.runCycles(1);
    assertThat(states.hasAnsweredSince(peer, 0)).isFalse();
    a.context.channel("q", Codec.utf8(), (from, text) -> {}).send(peer, "?");
    sim.runCycles(1);
    long since = a.context.nanoTime();
    assertThat(states.hasAnsweredSince(peer, since)).isFalse();
    assertThat(replies.get(0).to()).isEqualTo(a.context.self());
    replies.get(0).send("!");
    sim.runCycles(1);
    assertThat(states.hasAnsweredSince(peer, since)).isTrue();
  }

  @Test
  void recordsAreBoundedInNumberAndInTime() {
    for (int id = 0; id <= 4096; id++) {
      states.recordRoundTrip(stranger(id), 300 * MILLI);
    }
    assertThat(states.roundTrip(stranger(0))).isEmpty();
    sim.runCycles(63);
    assertThat(states.roundTrip(stranger(1))).isPresent();
    sim.runCycles(18);
    assertThat(states.roundTrip(stranger(1))).isPresent();
    assertThat(states.roundTrip(stranger(2))).isEmpty();
  }
}
