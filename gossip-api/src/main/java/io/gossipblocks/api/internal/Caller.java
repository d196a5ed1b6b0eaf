package io.gossipblocks.api.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.internal.CallMessage.Answer;
import io.gossipblocks.api.internal.CallMessage.Outcome;
import io.gossipblocks.api.internal.CallMessage.Question;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The asking half of a {@link CallChannel}. Questions wait here, in order, until a peer has room.
 */
final class Caller<Q> {
  private static final int MAX_PENDING = 65_536;
  private static final long MAX_PENDING_BYTES = 256 << 20;

  private final ProtocolContext context;
  private final Channel<CallMessage<Q>> channel;
  private final CallChannel.Terms terms;
  private final Requests<Answer<Q>> requests;
  private final Backlog backlog;
  private long pendingBytes;

  Caller(ProtocolContext context, Channel<CallMessage<Q>> channel, CallChannel.Terms terms) {
    this.context = context;
    this.channel = channel;
    this.terms = terms;
    this.backlog = new Backlog(channel);
    this.requests = new Requests<>(context, MAX_PENDING);
  }

  void ask(
      CallChannel.Recipient recipient,
      Retries retries,
      Q body,
      int bytes,
      Consumer<byte[]> onAnswer,
      Consumer<GossipException> onFailure) {
    Pending pending = new Pending(body, bytes);
    Requests.Sender sender =
        (id, attempt) -> {
          pending.id = id;
          recipient.find(pending::offer);
          return true;
        };
    Consumer<Answer<Q>> answered =
        answer -> {
          pending.end();
          pending.measureIfRepeated();
          if (answer.outcome() == Outcome.ANSWERED) {
            onAnswer.accept(answer.payload().clone());
          } else {
            Reason reason = answer.outcome() == Outcome.FAILED ? Reason.FAILED : Reason.OVERLOADED;
            onFailure.accept(new GossipException(reason, new String(answer.payload(), UTF_8)));
          }
        };
    Runnable silent =
        () -> {
          pending.end();
          context.counter(terms.counters() + ".questions-unanswered").increment();
          onFailure.accept(
              new GossipException(
                  Reason.DEADLINE,
                  "the deadline of " + Checks.describe(terms.deadline()) + " passed"));
        };
    pendingBytes += bytes;
    if (pendingBytes > MAX_PENDING_BYTES || !requests.askWith(retries, sender, answered, silent)) {
      pending.end();
      onFailure.accept(
          new GossipException(
              Reason.OVERLOADED,
              "this node awaits at most "
                  + MAX_PENDING
                  + " answers, to "
                  + (MAX_PENDING_BYTES >> 20)
                  + " MiB of questions"));
    }
  }

  void onAnswer(Answer<Q> answer) {
    requests.answer(answer.id(), answer);
  }

  int pending() {
    return requests.pending();
  }

  private final class Pending {
    private final int bytes;

    /** Null once the question has ended. */
    private @Nullable Q body;

    private long id;
    private boolean isWaiting;
    private @Nullable Peer sentTo;
    private boolean isRepeated;
    private long firstSentAt;
    private long firstSentWall;
    private long lastSentAt;

    Pending(Q body, int bytes) {
      this.body = body;
      this.bytes = bytes;
    }

    /** The channel may never be idle, so a repeat waits for that only a quarter of the deadline. */
    void offer(Peer to) {
      boolean isUnderway =
          to.equals(sentTo)
              && context.nanoTime() - lastSentAt < terms.deadline().toNanos() / 4
              && channel.isUnderway(to);
      if (body == null || isWaiting || isUnderway) {
        return;
      }
      isWaiting = true;
      backlog.add(to, () -> send(to));
    }

    void send(Peer to) {
      isWaiting = false;
      long now = context.nanoTime();
      long wall = context.wallClockMillis();
      firstSentWall = sentTo == null ? wall : firstSentWall;
      // Only the wall clock shows a suspension, in which the peer may have forgotten the call.
      long byWall = Math.min(wall - firstSentWall, Integer.MAX_VALUE);
      long age =
          sentTo == null
              ? 0
              : Math.max(TimeUnit.NANOSECONDS.toMillis(now - firstSentAt), byWall) + 1;
      if (body != null && channel.send(to, new Question<>(id, body, age))) {
        isRepeated = sentTo != null;
        firstSentAt = isRepeated ? firstSentAt : now;
        lastSentAt = now;
        sentTo = to;
      }
    }

    /** A handler takes its time, so only the runtime can tell whether the peer is far. */
    void measureIfRepeated() {
      if (isRepeated && sentTo != null && sentTo.id() != context.self().id()) {
        context.peerStates().ping(sentTo);
      }
    }

    void end() {
      body = null;
      pendingBytes -= bytes;
    }
  }
}
