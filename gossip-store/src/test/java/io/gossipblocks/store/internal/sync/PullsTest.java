package io.gossipblocks.store.internal.sync;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.StoreSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PullsTest {
  private final Simulator sim = Simulator.builder().build();
  private final Pulls pulls = pullsOf(sim.addNode());

  private static Pulls pullsOf(SimNode node) {
    DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
    return node.install(
        context -> {
          Local local = Local.of(context, router, new StoreSettings());
          Peers peers = Peers.of(local, (from, message) -> {});
          return new Pulls(local, peers.channel(), new Purging(local, peers, new SetAside(local)));
        });
  }

  /** If each began again as it ended, one of the two would be in the offer's way for ever. */
  @Test
  void anOfferThatWaitsGoesBeforeTakeoversThatTakeTurns() {
    List<Span> takeovers = List.of(new Span(0, 9), new Span(10, 19));
    takeovers.forEach(span -> assertThat(pulls.claim(span)).isTrue());
    List<String> started = new ArrayList<>();
    Span offered = new Span(5, 15);
    pulls.claimInTurn(offered, () -> started.add("offer"));
    assertThat(started).isEmpty();
    assertThat(pulls.claim(new Span(20, 29))).as("a span out of its way").isTrue();

    for (Span span : takeovers) {
      pulls.release(span);
      if (pulls.claim(span)) {
        started.add("takeover");
      }
    }
    sim.run(Duration.ofMillis(1));

    assertThat(started).containsExactly("offer");
    pulls.release(offered);
    assertThat(takeovers).allMatch(pulls::claim);
  }
}
