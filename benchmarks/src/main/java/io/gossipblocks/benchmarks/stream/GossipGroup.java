package io.gossipblocks.benchmarks.stream;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.benchmarks.Trial;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;

/** Our nodes over UDP, with a buffer that does not limit the rate. */
final class GossipGroup implements Group {
  private static final int WINDOW = 1024;
  private static final int RETENTION_CYCLES = 8;

  private final GossipNode.Builder builder = GossipNode.builder();
  private final List<PeerSampler> samplers = new ArrayList<>();
  private final List<Topic<byte[]>> topics = new ArrayList<>();
  private final Semaphore window = new Semaphore(WINDOW);
  private final AtomicLong accepted = new AtomicLong();

  @Override
  public void add(Runnable onMessage) {
    GossipNode node = builder.transport(UdpTransport.bind("127.0.0.1:0")).start();
    if (samplers.isEmpty()) {
      builder.seeds(node.self().address().toString());
    }
    PeerSampler peers = node.install(Newscast.create());
    int messages = Trial.isReleased() ? 1_000_000 : 5_000_000; // The most that 0.1.0 takes.
    Broadcast settings =
        Broadcast.over(peers).retention(RETENTION_CYCLES).buffer(messages, 512 << 20);
    Topic<byte[]> topic = node.install(settings).topic("t", Codec.bytes());
    topic.onMessage(message -> onMessage.run());
    samplers.add(peers);
    topics.add(topic);
  }

  @Override
  public boolean isFormed() {
    return samplers.stream().allMatch(peers -> peers.view().size() == samplers.size() - 1);
  }

  @Override
  public void publish(byte[] payload) {
    window.acquireUninterruptibly();
    var unused =
        topics
            .get(0)
            .publish(payload)
            .whenComplete(
                (done, failure) -> {
                  accepted.addAndGet(failure == null ? 1 : 0);
                  window.release();
                });
  }

  @Override
  public long accepted() {
    window.acquireUninterruptibly(WINDOW);
    window.release(WINDOW);
    return accepted.get();
  }
}
