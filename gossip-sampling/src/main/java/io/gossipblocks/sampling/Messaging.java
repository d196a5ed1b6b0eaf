package io.gossipblocks.sampling;

import io.gossipblocks.api.Messenger;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.messaging.MessagingProtocol;
import io.gossipblocks.sampling.internal.messaging.MessagingSettings;
import java.time.Duration;
import java.util.function.Consumer;

/**
 * Sends to one peer, or asks it and gets an answer. Loss and repetition are hidden: a handler runs
 * once for each message that is acknowledged, and never twice.
 *
 * <pre>{@code
 * PeerService<String, Long> stock = node.install(Messaging.create())
 *     .serve("stock", Codec.utf8(), Codec.longs(), (from, item) -> countOnShelf(item));
 * long theirs = stock.ask(somePeer, "apples").join();
 * }</pre>
 *
 * <p>It needs no other block, and sends nothing while idle. An instance holds settings only, and is
 * immutable.
 */
public final class Messaging implements Protocol<Messenger> {
  private final MessagingSettings settings;

  private Messaging(MessagingSettings settings) {
    this.settings = settings;
  }

  /** Returns the default settings. */
  public static Messaging create() {
    return new Messaging(new MessagingSettings());
  }

  /** Returns a copy with this name for its channel and counters; "messaging" by default. */
  public Messaging name(String name) {
    return with(copy -> copy.name = Checks.name("name", name));
  }

  /**
   * Returns a copy whose calls may take this long, from 1 ms to a day; by default the node's
   * deadline. Give all nodes the same.
   */
  public Messaging deadline(Duration deadline) {
    return with(copy -> copy.deadline = Checks.period("deadline", deadline));
  }

  /**
   * Returns a copy that runs this many calls of one handler at once, from 1 to 4,096; 64 by
   * default.
   */
  public Messaging concurrency(int calls) {
    return with(copy -> copy.concurrency = Checks.range("concurrency", calls, 1, 4096));
  }

  /**
   * Returns a copy in which this many more calls may wait for one handler, from 0 to 65,536; 16,384
   * by default. Beyond that, or beyond 16 MiB, they fail as {@code OVERLOADED}.
   */
  public Messaging backlog(int calls) {
    return with(copy -> copy.backlog = Checks.range("backlog", calls, 0, 65_536));
  }

  @Override
  public Messenger start(ProtocolContext context) {
    return new MessagingProtocol(context, settings);
  }

  private Messaging with(Consumer<MessagingSettings> change) {
    return new Messaging(settings.with(change));
  }
}
