package io.gossipblocks.dht.internal.message;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Requests;
import java.time.Duration;
import java.util.function.LongFunction;

/** The ring's channel, and the requests on it that one peer answers at once. */
public final class Calls {
  /** An id that no request reaches, for a message whose answer does not matter. */
  public static final long NO_REQUEST = Long.MAX_VALUE;

  private static final int MAX_PENDING = 65_536;

  private final Channel<Message> channel;
  private final Requests<Boolean> requests;

  public Calls(ProtocolContext context, Channel<Message> channel) {
    this.channel = channel;
    this.requests = new Requests<>(context, MAX_PENDING);
  }

  public void send(Peer to, Message message) {
    channel.send(to, message);
  }

  /** Asks with timeouts that follow the measured round trips. False if too much is pending. */
  public boolean ask(
      Peer to, int attempts, LongFunction<Message> request, Runnable onAnswer, Runnable onSilence) {
    return requests.ask(
        attempts, id -> send(to, request.apply(id)), answer -> onAnswer.run(), onSilence);
  }

  /** Asks at a fixed interval. False if too much is pending. */
  public boolean ask(
      Peer to,
      Duration interval,
      int attempts,
      LongFunction<Message> request,
      Runnable onAnswer,
      Runnable onSilence) {
    return requests.ask(
        interval, attempts, id -> send(to, request.apply(id)), answer -> onAnswer.run(), onSilence);
  }

  public void answered(long id) {
    requests.answer(id, true);
  }

  /** Returns how long one hop should take at most, by the measured round trips. */
  public Duration timeout() {
    return requests.roundTrips().timeout();
  }
}
