package io.gossipblocks.api.internal;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.internal.CallMessage.Answer;
import io.gossipblocks.api.internal.CallMessage.Question;
import java.time.Duration;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Questions and answers over a channel that loses and repeats: the asker repeats a question until
 * it has the answer, and the answerer remembers what it has answered. {@code RequestReply}, {@code
 * Messaging} and the DHT's services all run on it.
 *
 * <p>Source: Birrell and Nelson, "Implementing remote procedure calls" (1984).
 *
 * @param <Q> the type of a question's body
 */
public final class CallChannel<Q> {
  /** More than the fields around a payload can take, a service's name among them. */
  private static final int OVERHEAD = 32 + Checks.MAX_NAME_BYTES;

  /**
   * What the users of this class differ in.
   *
   * @param counters the start of the counters' names
   * @param atMostOnce whether a repeat that is no longer remembered fails, or runs again
   */
  public record Terms(String counters, Duration deadline, boolean atMostOnce) {}

  /** Finds whom to ask, anew for each attempt. */
  @FunctionalInterface
  public interface Recipient {
    /** Names a peer now, later or never. */
    void find(Consumer<Peer> onFound);
  }

  private final ProtocolContext context;
  private final Terms terms;
  private final BiConsumer<Q, Call> handler;
  private final Channel<CallMessage<Q>> channel;
  private final long openedAt;

  // Made on first use, since most nodes of a large simulation need neither.
  private @Nullable Caller<Q> caller;
  private @Nullable Callee<Q> callee;

  public CallChannel(
      ProtocolContext context,
      String name,
      WireFormat<Q> body,
      Terms terms,
      BiConsumer<Q, Call> handler) {
    this.context = context;
    this.terms = terms;
    this.handler = handler;
    this.openedAt = context.nanoTime();
    this.channel =
        context.channel(name, new CallMessage.Format<>(body, terms.atMostOnce()), this::receive);
  }

  /** Asks a peer until the deadline. Exactly one of the callbacks runs. */
  public void ask(
      Peer to, Q body, int bytes, Consumer<byte[]> onAnswer, Consumer<GossipException> onFailure) {
    Retries untilDeadline = Retries.until(terms.deadline());
    Retries retries =
        (attempt, general, elapsed) ->
            untilDeadline.waitFor(attempt, context.peerStates().timeout(to), elapsed);
    ask(onFound -> onFound.accept(to), retries, body, bytes, onAnswer, onFailure);
  }

  /** Asks whoever is the recipient at each attempt. Exactly one of the callbacks runs. */
  public void ask(
      Recipient recipient,
      Retries retries,
      Q body,
      int bytes,
      Consumer<byte[]> onAnswer,
      Consumer<GossipException> onFailure) {
    if (caller == null) {
      caller = new Caller<>(context, channel, terms);
    }
    caller.ask(recipient, retries, body, bytes, onAnswer, onFailure);
  }

  /**
   * Returns whether one of this node's questions awaits its answer, or one of its answers waits for
   * room.
   */
  public boolean isBusy() {
    return (caller != null && caller.pending() > 0) || (callee != null && callee.isAnswering());
  }

  /** Returns the size of the largest question or answer. Any thread. */
  public int maxPayloadBytes() {
    return channel.maxMessageBytes() - OVERHEAD;
  }

  /** Encodes a question or an answer, and refuses one that is null or too large. Any thread. */
  public <T> byte[] encode(String what, Codec<T> codec, T value) {
    byte[] payload = codec.encode(Objects.requireNonNull(value, () -> what + " is null"));
    Checks.size(what, payload.length, maxPayloadBytes());
    return payload;
  }

  /** Returns what decodes an answer for one callback, or tells the other that it cannot. */
  public static <A> Consumer<byte[]> decoding(
      String name,
      Codec<A> codec,
      Consumer<? super A> onAnswer,
      Consumer<? super GossipException> onFailure) {
    return payload -> {
      A answer;
      try {
        answer = codec.decode(payload);
      } catch (RuntimeException e) {
        onFailure.accept(
            new GossipException(Reason.FAILED, "cannot decode the answer of \"" + name + "\"", e));
        return;
      }
      onAnswer.accept(answer);
    };
  }

  /** Returns a failure that also says who was asked, and for what. */
  public static GossipException explain(Object asked, String name, GossipException failure) {
    return new GossipException(
        failure.reason(), asked + " did not answer \"" + name + "\": " + failure.getMessage());
  }

  private void receive(Peer from, CallMessage<Q> message) {
    if (message instanceof Question<Q> question) {
      if (callee == null) {
        callee = new Callee<>(context, channel, terms, openedAt, handler);
      }
      callee.onQuestion(from, question);
    } else if (message instanceof Answer<Q> answer && caller != null) {
      caller.onAnswer(answer);
    }
  }
}
