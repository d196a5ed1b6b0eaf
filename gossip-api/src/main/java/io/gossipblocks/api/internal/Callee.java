package io.gossipblocks.api.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.CallMessage.Answer;
import io.gossipblocks.api.internal.CallMessage.Outcome;
import io.gossipblocks.api.internal.CallMessage.Question;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * The answering half of a {@link CallChannel}. It remembers each question and its answer, so that a
 * repeat is answered from memory.
 *
 * <p>That memory is bounded, and a new installation has none. So that a question still runs at most
 * once, a repeat carries its age, and one that dates from a time that is forgotten fails.
 */
final class Callee<Q> {
  private static final int MAX_REMEMBERED = 65_536;
  private static final int MAX_REMEMBERED_BYTES = 16 << 20;
  private static final long MAX_BACKLOG_BYTES = 64 << 20;
  private static final long BYTES_PER_WAITER = 256;
  private static final int MAX_REASON_CHARS = 200;
  private static final long NEVER = Long.MIN_VALUE;

  /** Memory ages by ticks of half a deadline, so a pause of this node forgets nothing. */
  private static final Duration TICKS_REMEMBERED = Duration.ofNanos(5);

  private record CallId(Peer from, long id) {}

  private final ProtocolContext context;
  private final Channel<CallMessage<Q>> channel;
  private final CallChannel.Terms terms;
  private final BiConsumer<Q, Call> handler;
  private final BoundedCache<CallId, Arrival> arrivals;
  private final BoundedCache<CallId, Answer<Q>> answers;
  private final LastCalls forgotten = new LastCalls();
  private final Backlog backlog;
  private long backlogBytes;
  private long answerBytes;
  private long forgottenUpTo;
  private long ticks;
  private boolean isTicking;

  Callee(
      ProtocolContext context,
      Channel<CallMessage<Q>> channel,
      CallChannel.Terms terms,
      long openedAt,
      BiConsumer<Q, Call> handler) {
    this.context = context;
    this.channel = channel;
    this.terms = terms;
    this.backlog = new Backlog(channel);
    this.handler = handler;
    this.forgottenUpTo = context.installation() == 0 ? NEVER : openedAt;
    this.arrivals = new BoundedCache<>(MAX_REMEMBERED, TICKS_REMEMBERED, this::onForget);
    this.answers =
        new BoundedCache<>(
            MAX_REMEMBERED,
            TICKS_REMEMBERED,
            (id, answer) -> answerBytes -= answer.payload().length);
  }

  void onQuestion(Peer from, Question<Q> question) {
    CallId id = new CallId(from, question.id());
    Answer<Q> earlier = answers.get(id, ticks);
    if (earlier != null) {
      if (channel.hasRoom(from)) {
        channel.reply(earlier);
      }
      return;
    }
    Arrival known = arrivals.get(id, ticks);
    if (known != null && (!known.isEnded || known.isWaiting || channel.isUnderway(from))) {
      return;
    }
    Arrival arrival = new Arrival(id, channel.replyLater());
    if (known != null) {
      arrival.fail("it ran, but its answer was lost and is no longer kept");
    } else if (terms.atMostOnce() && mayHaveArrivedBefore(from, question)) {
      arrival.fail("it may have run already: the peer has no record that far back");
    } else {
      arrivals.put(id, arrival, ticks);
      keepTicking();
      handler.accept(question.body(), arrival);
    }
  }

  /** Returns whether an answer waits for room. */
  boolean isAnswering() {
    return !backlog.isEmpty();
  }

  private void onForget(CallId id, Arrival arrival) {
    if (terms.atMostOnce()) {
      forgottenUpTo = Math.max(forgottenUpTo, arrival.at);
      forgotten.add(id.from(), id.id());
    }
  }

  /** The repeat's own way here is taken to be shorter than the timing's round trip. */
  private boolean mayHaveArrivedBefore(Peer from, Question<Q> question) {
    if (forgotten.contains(from, question.id())) {
      return true;
    }
    if (question.age() == 0 || forgottenUpTo == NEVER) {
      return false;
    }
    long certain = context.nanoTime() - forgottenUpTo - context.timing().roundTrip().toNanos();
    return TimeUnit.MILLISECONDS.toNanos(question.age()) >= certain;
  }

  private void keepTicking() {
    if (!isTicking && arrivals.size(ticks) + answers.size(ticks) > 0) {
      isTicking = true;
      context.after(
          terms.deadline().dividedBy(2),
          () -> {
            ticks++;
            isTicking = false;
            keepTicking();
          });
    }
  }

  private final class Arrival implements Call {
    private final CallId id;
    private final Channel.Reply<CallMessage<Q>> wayBack;
    private final long at = context.nanoTime();
    private boolean isEnded;
    private boolean isWaiting;

    Arrival(CallId id, Channel.Reply<CallMessage<Q>> wayBack) {
      this.id = id;
      this.wayBack = wayBack;
    }

    @Override
    public Peer from() {
      return id.from();
    }

    @Override
    public void answer(byte[] payload) {
      end(Outcome.ANSWERED, payload);
    }

    @Override
    public void fail(String why) {
      end(Outcome.FAILED, brief(why));
    }

    @Override
    public void refuse(String why) {
      end(Outcome.OVERLOADED, brief(why));
    }

    @Override
    public void ignore() {
      if (!isEnded) {
        isEnded = true;
        arrivals.remove(id);
      }
    }

    private byte[] brief(String why) {
      return why.substring(0, Math.min(why.length(), MAX_REASON_CHARS)).getBytes(UTF_8);
    }

    /** An answer for which not even the backlog has room is sent when the question is repeated. */
    private void end(Outcome outcome, byte[] payload) {
      if (isEnded) {
        return;
      }
      isEnded = true;
      if (outcome != Outcome.ANSWERED) {
        context.counter(terms.counters() + ".questions-failed").increment();
      }
      if (!terms.atMostOnce()) {
        arrivals.remove(id);
      }
      Answer<Q> answer = new Answer<>(id.id(), outcome, payload);
      Answer<Q> replaced = answers.remove(id);
      answerBytes += payload.length - (replaced == null ? 0 : replaced.payload().length);
      answers.put(id, answer, ticks);
      while (answerBytes > MAX_REMEMBERED_BYTES) {
        answers.forgetOldest();
      }
      keepTicking();
      long bytes = payload.length + BYTES_PER_WAITER;
      if (backlogBytes + bytes <= MAX_BACKLOG_BYTES) {
        backlogBytes += bytes;
        isWaiting = true;
        backlog.add(
            id.from(),
            () -> {
              backlogBytes -= bytes;
              isWaiting = false;
              wayBack.send(answer);
            });
      }
    }
  }
}
