package io.gossipblocks.sampling;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.broadcast.BroadcastHandle;
import io.gossipblocks.sampling.internal.broadcast.BroadcastSettings;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * Epidemic broadcast by topic. A stream of messages goes down a tree that forms and mends itself,
 * in batches and about once to each node. A lone small message is flooded, which is quicker.
 * Digests swapped each cycle repair what was lost.
 *
 * <pre>{@code
 * Topic<String> chat = node.install(Broadcast.over(peers)).topic("chat", Codec.utf8());
 * chat.onMessage(message -> System.out.println(message.payload()));
 * chat.publish("hello");
 * }</pre>
 *
 * <p>A message is delivered once at each node that was running when it was published, and that can
 * be reached within the {@linkplain #retention retention}. Order is not promised, and nothing is
 * acknowledged or stored. Every node must install the block to relay, whatever its topics.
 *
 * <p>An instance holds settings only, and is immutable.
 */
public final class Broadcast implements Protocol<Broadcaster> {
  private final PeerSampler peers;
  private final BroadcastSettings settings;

  private Broadcast(PeerSampler peers, BroadcastSettings settings) {
    this.peers = peers;
    this.settings = settings;
  }

  /** Returns the default settings, over a sampler of the same node. */
  public static Broadcast over(PeerSampler peers) {
    Objects.requireNonNull(peers, "peers");
    return new Broadcast(peers, new BroadcastSettings());
  }

  /**
   * Returns a copy that tells this many peers what is new, and has at most as many children in a
   * tree: 1 to 64, by default 8.
   */
  public Broadcast fanout(int count) {
    return with(copy -> copy.fanout = Checks.range("fanout", count, 1, 64));
  }

  /**
   * Returns a copy that floods lone payloads of up to this size, from 0 to 65,536; 256 by default.
   * A flooded payload takes a third of the time of an announced one, but arrives fan-out times.
   */
  public Broadcast eagerBytes(int bytes) {
    return with(copy -> copy.eagerBytes = Checks.range("eagerBytes", bytes, 0, 65_536));
  }

  /**
   * Returns a copy that keeps messages for repair for this many cycles, from 8 to 10,000; 30 by
   * default. Give a cluster's nodes the same retention.
   */
  public Broadcast retention(int cycles) {
    return with(copy -> copy.retentionCycles = Checks.range("retention", cycles, 8, 10_000));
  }

  /**
   * Returns a copy that keeps at most this many messages, from 2 to 100,000,000, and this many
   * bytes of payload, at least 1,024; 524,288 and 64 MiB by default. The cluster may publish half
   * of either at once, and another half in each retention. Give all nodes the same.
   */
  public Broadcast buffer(int messages, long bytes) {
    Checks.range("buffer's messages", messages, 2, 100_000_000);
    Checks.atLeast("buffer's bytes", bytes, 1024);
    return with(
        copy -> {
          copy.maxMessages = messages;
          copy.maxBytes = bytes;
        });
  }

  /** Returns a copy with this name for its channel and counters; "broadcast" by default. */
  public Broadcast name(String name) {
    return with(copy -> copy.name = Checks.name("name", name));
  }

  @Override
  public Broadcaster start(ProtocolContext context) {
    return new BroadcastHandle(context, peers, settings);
  }

  private Broadcast with(Consumer<BroadcastSettings> change) {
    return new Broadcast(peers, settings.with(change));
  }
}
