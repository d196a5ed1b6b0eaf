package io.gossipblocks.dht.internal.neighbours;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.internal.FailureDetector;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/**
 * The ring's use of the {@link FailureDetector}. Routes avoid a suspect, but it keeps its keys
 * until it has ignored a row of echoes over the patience.
 */
public final class Suspects {
  private static final int ECHOES = 8;
  private static final int MAX_SUSPECTS = 65_536;

  private final ProtocolContext context;
  private final Calls calls;
  private final Duration patience;
  private final Retries routine;
  private final Runnable onCleared;
  private final FailureDetector detector;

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
    this.routine = Retries.every(patience.dividedBy(4), 2);
    this.detector =
        new FailureDetector(
            context,
            calls.channel,
            patience.dividedBy(ECHOES),
            MAX_SUSPECTS,
            dead -> {
              context.counter("dht.peers-found-dead").increment();
              onDead.accept(dead);
            });
  }

  public Duration patience() {
    return patience;
  }

  public boolean contains(Peer peer) {
    return detector.isSuspected(peer);
  }

  /**
   * Sends a routine request, unless the channel is short of room. Its timeout is generous, so slow
   * round trips get measured too.
   */
  public void check(Peer peer, LongFunction<Message> request) {
    if (calls.channel.hasRoom(peer)) {
      calls.ask(peer, routine, request, () -> {}, () -> suspect(peer));
    }
  }

  public void suspect(Peer peer) {
    open(peer, ECHOES);
  }

  /** Verifies another node's verdict, which takes half as long as reaching one. */
  void confirm(Peer peer) {
    open(peer, ECHOES / 2);
  }

  public void heardFrom(Peer peer) {
    if (detector.heardFrom(peer)) {
      onCleared.run();
    }
  }

  private void open(Peer peer, int echoes) {
    if (detector.suspect(peer, echoes, number -> calls.echo(peer))) {
      context.counter("dht.peers-suspected").increment();
    }
  }
}
