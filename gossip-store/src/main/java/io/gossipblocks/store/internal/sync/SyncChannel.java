package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Requests;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** The channel for background work, so that moving keys never fills the operations' queue. */
public final class SyncChannel {
  private static final int MAX_REQUESTS = 1024;
  private static final int ATTEMPTS = 4;

  /** Enough for a listing of the longest keys, and for a batch of entries. */
  private static final int LEAST_MESSAGE_BYTES = 20 * 1024;

  private final Channel<SyncMessage> channel;
  private final Requests<Answer> requests;
  private final Duration roundTrip;

  public SyncChannel(Local local, Channel.Receiver<SyncMessage> onRequest) {
    ProtocolContext context = local.context();
    this.roundTrip = context.timing().roundTrip();
    this.requests = new Requests<>(context, MAX_REQUESTS);
    this.channel =
        context.channel(
            local.settings().name + "/sync",
            new SyncFormat(),
            (from, message) -> {
              if (message instanceof Answer answer) {
                requests.answer(answer.id(), answer);
              } else {
                onRequest.receive(from, message);
              }
            });
    Checks.atLeast(
        "for a store, the transport's maxAssembledBytes",
        channel.maxMessageBytes(),
        LEAST_MESSAGE_BYTES);
  }

  public void send(Peer to, SyncMessage message) {
    channel.send(to, message);
  }

  /** Asks for something that the peer has at hand. */
  void ask(Peer to, LongFunction<SyncMessage> request, Consumer<Answer> then, Runnable onSilence) {
    if (!requests.ask(ATTEMPTS, id -> send(to, request.apply(id)), then, onSilence)) {
      onSilence.run();
    }
  }

  /** Asks for entries, which may have to be read from disk and travel in pieces. */
  void askPatiently(
      Peer to, LongFunction<SyncMessage> request, Consumer<Answer> then, Runnable onSilence) {
    Duration timeout = roundTrip.multipliedBy(2);
    if (!requests.ask(timeout, 2 * ATTEMPTS, id -> send(to, request.apply(id)), then, onSilence)) {
      onSilence.run();
    }
  }
}
