package io.gossipblocks.dht.internal.neighbours;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message;
import io.gossipblocks.dht.internal.message.Message.Echo;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/**
 * Tells the dead from the unlucky. A peer that misses an answer is suspected: routes avoid it, but
 * it keeps its keys. It is dead once it has ignored a row of echoes, and any message clears it.
 * Echoes are counted rather than timed, so a pause of this node convicts nobody.
 */
public final class Suspects {
  private static final int ECHOES = 8;

  private final ProtocolContext context;
  private final Calls calls;
  private final Duration patience;
  private final Runnable onCleared;
  private final Consumer<Peer> onDead;
  private final Map<Peer, Object> trials = new HashMap<>(2);

  public Suspects(
      ProtocolContext context,
      Calls calls,
      Duration patience,
      Runnable onCleared,
      Consumer<Peer> onDead) {
    this.context = context;
    this.calls = calls;
    this.patience = patience;
    this.onCleared = onCleared;
    this.onDead = onDead;
  }

  public Duration patience() {
    return patience;
  }

  public boolean contains(Peer peer) {
    return !trials.isEmpty() && trials.containsKey(peer);
  }

  /** Sends a routine request. Its timeout is generous, so slow round trips get measured too. */
  public void check(Peer peer, LongFunction<Message> request) {
    calls.ask(peer, patience.dividedBy(4), 2, request, () -> {}, () -> suspect(peer));
  }

  public void suspect(Peer peer) {
    open(peer, ECHOES);
  }

  /** Verifies another node's verdict, which takes half as long as reaching one. */
  void confirm(Peer peer) {
    open(peer, ECHOES / 2);
  }

  public void heardFrom(Peer peer) {
    if (!trials.isEmpty() && trials.remove(peer) != null) {
      onCleared.run();
    }
  }

  private void open(Peer peer, int echoes) {
    Object trial = new Object();
    if (trials.putIfAbsent(peer, trial) != null) {
      return;
    }
    context.counter("dht.peers-suspected").increment();
    Runnable convict =
        () -> {
          if (trials.remove(peer, trial)) {
            context.counter("dht.peers-found-dead").increment();
            onDead.accept(peer);
          }
        };
    Duration interval = patience.dividedBy(ECHOES);
    if (!calls.ask(peer, interval, echoes, Echo::new, () -> heardFrom(peer), convict)) {
      trials.remove(peer);
    }
  }
}
