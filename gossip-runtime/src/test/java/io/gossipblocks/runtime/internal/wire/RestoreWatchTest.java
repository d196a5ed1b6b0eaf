package io.gossipblocks.runtime.internal.wire;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.WireWriter;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.InMemoryNetwork;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.internal.wire.Sealer.Salt;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RestoreWatchTest {
  @Test
  void anEchoFromTheFutureRenewsTheKeyAndSkipsTheCounter() {
    try (GossipNode node =
        GossipNode.builder().transport(InMemoryNetwork.create().transport()).start()) {
      Sealer sealer = new Sealer(Keyring.of(Keyring.generateKey()), new Random(1)::nextBytes);
      RestoreWatch watch = new RestoreWatch(node.install(context -> context), sealer);
      Salt first = sealer.salt;
      sealer.seal(new WireWriter(), new byte[1]);

      watch.onEcho(1);
      assertThat(sealer.salt).isEqualTo(first);
      watch.onEcho(500);
      assertThat(sealer.salt).isNotEqualTo(first);
      assertThat(sealer.counter()).isEqualTo(500);
    }
  }
}
