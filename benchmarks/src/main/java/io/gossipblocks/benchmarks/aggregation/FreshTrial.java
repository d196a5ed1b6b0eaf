package io.gossipblocks.benchmarks.aggregation;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Result;
import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import java.util.ArrayList;
import java.util.List;

/** Times the first fresh answers of five nodes with the default timing, which must be exact. */
public final class FreshTrial {
  private static final int NODES = 5;

  private FreshTrial() {}

  public static void main(String[] arguments) {
    // Release 0.1.0 has no fresh answers to compare with.
    Trial.run(Trial.isReleased() ? () -> {} : FreshTrial::measure);
  }

  private static void measure() {
    GossipNode.Builder builder = GossipNode.builder();
    List<Aggregation> stats = new ArrayList<>();
    for (int i = 1; i <= NODES; i++) {
      GossipNode node = builder.transport(UdpTransport.bind("127.0.0.1:0")).start();
      if (i == 1) {
        builder.seeds(node.self().address().toString());
      }
      PeerSampler peers = node.install(Newscast.create());
      Aggregation own = node.install(Aggregation.over(peers));
      own.set("x", i);
      stats.add(own);
      peers.ready().join();
    }
    time("count", stats.get(4).count(), NODES);
    time("average", stats.get(2).average("x"), 3);
    time("maximum", stats.get(0).max("x"), NODES);
  }

  private static void time(String function, Aggregator<? extends Number> asked, double exact) {
    long start = System.nanoTime();
    Result<? extends Number> answer = asked.now().join();
    Trial.report("ms for the " + function, 1000 * Probe.secondsSince(start));
    if (answer.nodes() != NODES || answer.value().doubleValue() != exact) {
      throw new IllegalStateException("the " + function + " is wrong: " + answer);
    }
  }
}
