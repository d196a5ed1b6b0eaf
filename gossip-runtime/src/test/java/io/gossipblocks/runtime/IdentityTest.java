package io.gossipblocks.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import org.junit.jupiter.api.Test;

class IdentityTest extends RealNodes {
  @Test
  void aNameGivesTheSameIdAndAHigherIncarnationAtEachStart() {
    long before = System.currentTimeMillis();
    Peer last = start(on(network.transport("first")).identity("abc")).self();

    assertThat(last.hexId()).as("the start of SHA-256's test vector").isEqualTo("ba7816bf8f01cfea");
    assertThat(last.incarnation()).as("above an earlier process's").isGreaterThanOrEqualTo(before);
    for (int i = 0; i < 20; i++) {
      Peer next = start(on(network.transport("life-" + i)).identity("abc")).self();
      assertThat(next.supersedes(last)).isTrue();
      last = next;
    }
  }

  @Test
  void aNameTakesAnIncarnationThatTheApplicationCounts() {
    Peer self = start(on(network.transport("a")).identity("abc").identity("abc", 7)).self();

    assertThat(self).isEqualTo(new Peer(0xba7816bf8f01cfeaL, 7, Address.of("a")));
  }

  @Test
  void anEmptyNameIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> GossipNode.builder().identity(""))
        .withMessageContaining("identity");
  }
}
