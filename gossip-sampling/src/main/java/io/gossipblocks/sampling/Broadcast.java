package io.gossipblocks.sampling;

import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.broadcast.BroadcastHandle;
import io.gossipblocks.sampling.internal.broadcast.Tuning;
import java.util.Objects;

/**
 * Epidemic broadcast by topic. A small message is pushed to a few sampled peers, a large one is
 * announced and fetched once, and digests swapped each cycle repair what was lost.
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
  private final String name;
  private final Tuning tuning;

  private Broadcast(PeerSampler peers, String name, Tuning tuning) {
    this.peers = peers;
    this.name = name;
    this.tuning = tuning;
  }

  /** Returns the default settings, over a sampler of the same node. */
  public static Broadcast over(PeerSampler peers) {
    Objects.requireNonNull(peers, "peers");
    return new Broadcast(peers, "broadcast", new Tuning(8, 256, 30, 16_384, 32L << 20));
  }

  /** Returns a copy that passes each new message to this many peers, 1 to 64; 8 by default. */
  public Broadcast fanout(int count) {
    return with(tuning.withFanout(Checks.range("fanout", count, 1, 64)));
  }

  /**
   * Returns a copy that pushes payloads of up to this size, from 0 to 65,536; 256 by default. A
   * pushed payload takes a third of the time of an announced one, but arrives fan-out times.
   */
  public Broadcast eagerBytes(int bytes) {
    return with(tuning.withEagerBytes(Checks.range("eagerBytes", bytes, 0, 65_536)));
  }

  /**
   * Returns a copy that keeps messages for repair for this many cycles, from 8 to 10,000; 30 by
   * default. Give a cluster's nodes the same retention.
   */
  public Broadcast retention(int cycles) {
    return with(tuning.withRetention(Checks.range("retention", cycles, 8, 10_000)));
  }

  /**
   * Returns a copy that keeps at most this many messages, from 2 to 1,000,000, and this many bytes
   * of payload, at least 1,024; 16,384 and 32 MiB by default. Publishing is refused once either is
   * half used, which leaves room for what others have published meanwhile.
   */
  public Broadcast buffer(int messages, long bytes) {
    Checks.range("buffer's messages", messages, 2, 1_000_000);
    return with(tuning.withBuffer(messages, Checks.atLeast("buffer's bytes", bytes, 1024)));
  }

  /** Returns a copy with this name for its channel and counters; "broadcast" by default. */
  public Broadcast name(String name) {
    return new Broadcast(peers, Checks.name("name", name), tuning);
  }

  @Override
  public Broadcaster start(ProtocolContext context) {
    return new BroadcastHandle(context, peers, name, tuning);
  }

  private Broadcast with(Tuning changed) {
    return new Broadcast(peers, name, changed);
  }
}
