package io.gossipblocks.dht.internal.message;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import java.time.Duration;
import java.util.function.LongFunction;

/** The ring's channel, and the requests on it that one peer answers at once. */
public final class Calls {
  /** An id that no request reaches, for a message whose answer does not matter. */
  public static final long NO_REQUEST = Long.MAX_VALUE;

  private static final int MAX_PENDING = 65_536;

  public final Channel<Message> channel;

  private final ProtocolContext context;
  private final Requests<Boolean> requests;

  public Calls(ProtocolContext context, Channel<Message> channel) {
    this.context = context;
    this.channel = channel;
    this.requests = new Requests<>(context, MAX_PENDING);
  }

  public boolean send(Peer to, Message message) {
    return channel.send(to, message);
  }

  /**
   * Asks with timeouts that follow the measured round trips. It gives up within half a deadline, so
   * that an operation has time to ask somebody else. False if too much is pending.
   */
  public boolean ask(
      Peer to, int attempts, LongFunction<Message> request, Runnable onAnswer, Runnable onSilence) {
    Duration limit = Duration.ofNanos(context.timing().deadline().toNanos() / 2);
    return ask(to, Retries.doubling(attempts).within(limit), request, onAnswer, onSilence);
  }

  /** False if too much is pending. */
  public boolean ask(
      Peer to,
      Retries retries,
      LongFunction<Message> request,
      Runnable onAnswer,
      Runnable onSilence) {
    return requests.ask(channel, to, retries, request, answer -> onAnswer.run(), onSilence);
  }

  /** Asks for a sign of life, without waiting for it. */
  public boolean echo(Peer to) {
    return send(to, new Message.Echo(requests.newId()));
  }

  public void answered(long id) {
    requests.answer(id, true);
  }
}
