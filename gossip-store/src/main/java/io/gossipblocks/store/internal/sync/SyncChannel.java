package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.sync.SyncMessage.Answer;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongFunction;

/** The channel for background work, so that moving keys never fills the operations' queue. */
public final class SyncChannel {
  /** A leaver on a hash ring offers about 800 arcs to three nodes each. */
  private static final int MAX_REQUESTS = 8192;

  private static final int ATTEMPTS = 4;
  private static final int MOST_MORE_TIMEOUTS = 15;

  /** Enough for a listing of the longest keys, and for a batch of entries. */
  private static final int LEAST_MESSAGE_BYTES = 20 * 1024;

  private final Channel<SyncMessage> channel;
  private final Requests<Answer> requests;
  private final Retries prompt;
  private final Retries patient;
  private final Pace pace;

  public SyncChannel(Local local, Channel.Receiver<SyncMessage> receiver) {
    ProtocolContext context = local.context();
    this.pace = new Pace(context, MAX_REQUESTS);
    Retries doubling = Retries.doubling(ATTEMPTS).within(context.timing().deadline().dividedBy(2));
    // The measured round trip leaves out the wait in this channel's queues.
    this.prompt =
        (attempt, timeout, elapsed) ->
            doubling.waitFor(
                attempt, timeout.multipliedBy(1L + pace.slack(MOST_MORE_TIMEOUTS)), elapsed);
    Duration least = context.timing().roundTrip().multipliedBy(2);
    this.patient =
        (attempt, timeout, elapsed) ->
            attempt < 2 * ATTEMPTS ? Collections.max(List.of(least, timeout)) : Duration.ZERO;
    this.requests = new Requests<>(context, MAX_REQUESTS);
    this.channel =
        context.channel(
            local.settings().name + "/sync",
            new SyncFormat(),
            (from, message) -> {
              receiver.receive(from, message);
              if (message instanceof Answer answer) {
                pace.onAnswer(answer.id(), requests.answer(answer.id(), answer));
              }
            });
    Checks.atLeast(
        "for a store, the transport's maxAssembledBytes",
        channel.maxMessageBytes(),
        LEAST_MESSAGE_BYTES);
  }

  public Pace pace() {
    return pace;
  }

  public boolean hasRoom(Peer to) {
    return channel.hasRoom(to);
  }

  /** Sends an answer or a digest. If the channel is full, the peer asks again or hears the next. */
  public void send(Peer to, SyncMessage message) {
    channel.send(to, message);
  }

  void send(Address to, SyncMessage message) {
    channel.send(to, message);
  }

  /** Asks for something that the peer has at hand. */
  public void ask(
      Peer to, LongFunction<SyncMessage> request, Consumer<Answer> then, Runnable onSilence) {
    askWith(prompt, to, request, then, onSilence);
  }

  /** Asks for entries, which may have to be read from disk and travel in pieces. */
  void askPatiently(
      Peer to, LongFunction<SyncMessage> request, Consumer<Answer> then, Runnable onSilence) {

    askWith(patient, to, request, then, onSilence);
  }

  private void askWith(
      Retries retries,
      Peer to,
      LongFunction<SyncMessage> request,
      Consumer<Answer> then,
      Runnable onSilence) {
    long[] sent = new long[1];
    Requests.Sender sender =
        (id, attempt) -> {
          sent[0] = id;
          if (attempt > 0) {
            pace.onOverdue(id);
          }
          return channel.send(to, request.apply(id));
        };
    Runnable giveUp =
        () -> {
          pace.onOverdue(sent[0]);
          onSilence.run();
        };
    if (!requests.askWith(channel, to, retries, sender, then, giveUp)) {
      onSilence.run();
    }
  }
}
