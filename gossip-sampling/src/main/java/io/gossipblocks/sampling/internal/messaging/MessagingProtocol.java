package io.gossipblocks.sampling.internal.messaging;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Leave;
import io.gossipblocks.api.Mailbox;
import io.gossipblocks.api.Measured;
import io.gossipblocks.api.Messenger;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerService;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Call;
import io.gossipblocks.api.internal.CallChannel;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Handlers;
import io.gossipblocks.sampling.Messaging;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Joins an application's {@link Handlers} to a {@link CallChannel} that runs each at most once. */
public final class MessagingProtocol implements Messenger, Measured {
  private static final Logger LOG = LoggerFactory.getLogger(Messaging.class);
  private static final byte[] NO_ANSWER = {};

  private record Sender(Peer peer, boolean wantsAnswer) {}

  private final ProtocolContext context;
  private final Duration deadline;
  private final Handlers<Sender> handlers;
  private final CallChannel<Letter> calls;
  private boolean isLeaving;

  public MessagingProtocol(ProtocolContext context, MessagingSettings settings) {
    this.context = context;
    this.deadline = Objects.requireNonNullElse(settings.deadline, context.timing().deadline());
    this.handlers =
        new Handlers<>(
            context,
            settings.concurrency,
            settings.backlog,
            deadline,
            (name, failure) ->
                LOG.warn("{}: the handler of \"{}\" failed", settings.name, name, failure));
    CallChannel.Terms terms = new CallChannel.Terms(settings.name, deadline, true);
    this.calls = new CallChannel<>(context, settings.name, Letter.FORMAT, terms, this::onLetter);
    handlers.open();
    context.onLeaving(leave -> finish(leave, leave.remaining().dividedBy(2)));
  }

  @Override
  public void measure(Gauges gauges) {
    handlers.measure(gauges);
  }

  @Override
  public CompletableFuture<Void> ready() {
    return CompletableFuture.completedFuture(null);
  }

  @Override
  public <Q, A> PeerService<Q, A> serve(
      String name,
      Codec<Q> questions,
      Codec<A> answers,
      BiFunction<? super Peer, ? super Q, ? extends A> handler) {
    check(name, questions, answers);
    Objects.requireNonNull(handler, "handler");
    Handlers.Handler<Sender> onBytes =
        (sender, payload) -> {
          A answer = handler.apply(sender.peer(), questions.decode(payload));
          return sender.wantsAnswer() ? calls.encode("the answer", answers, answer) : NO_ANSWER;
        };
    return new Service<>(name, questions, answers, handlers.add(name, onBytes));
  }

  @Override
  public <M> Mailbox<M> receive(
      String name, Codec<M> messages, BiConsumer<? super Peer, ? super M> handler) {
    check(name, messages, messages);
    Objects.requireNonNull(handler, "handler");
    Handlers.Handler<Sender> onBytes =
        (sender, payload) -> {
          if (sender.wantsAnswer()) {
            throw new UnsupportedOperationException("it takes messages, and gives no answers");
          }
          handler.accept(sender.peer(), messages.decode(payload));
          return NO_ANSWER;
        };
    return new Service<>(name, messages, messages, handlers.add(name, onBytes));
  }

  @Override
  public <Q, A> PeerService<Q, A> client(String name, Codec<Q> questions, Codec<A> answers) {
    check(name, questions, answers);
    return new Service<>(name, questions, answers, () -> {});
  }

  private static void check(String name, Codec<?> questions, Codec<?> answers) {
    Checks.name("name", name);
    Objects.requireNonNull(questions, "questions");
    Objects.requireNonNull(answers, "answers");
  }

  private void onLetter(Letter letter, Call call) {
    if (isLeaving) {
      call.fail("it is leaving, and has not run the handler");
    } else {
      handlers.run(
          letter.service(), new Sender(call.from(), letter.wantsAnswer()), letter.payload(), call);
    }
  }

  /**
   * Sees through what has begun. A dead peer never answers, so other blocks keep half the grace.
   */
  private void finish(Leave leave, Duration reserve) {
    isLeaving = true;
    if ((handlers.isBusy() || calls.isBusy()) && leave.remaining().compareTo(reserve) > 0) {
      context.after(context.timing().roundTrip().dividedBy(10), () -> finish(leave, reserve));
    } else {
      leave.done();
    }
  }

  private final class Service<Q, A> implements PeerService<Q, A> {
    private final String name;
    private final Codec<Q> questions;
    private final Codec<A> answers;
    private final Subscription served;
    private volatile boolean isClosed;

    Service(String name, Codec<Q> questions, Codec<A> answers, Subscription served) {
      this.name = name;
      this.questions = questions;
      this.answers = answers;
      this.served = served;
    }

    @Override
    public CompletableFuture<A> ask(Peer to, Q question) {
      Letter letter = new Letter(name, true, calls.encode("the question", questions, question));
      return post(
          to,
          letter,
          promise -> CallChannel.decoding(name, answers, promise::complete, promise::fail));
    }

    @Override
    public CompletableFuture<Void> send(Peer to, Q message) {
      Letter letter = new Letter(name, false, calls.encode("the message", questions, message));
      return post(to, letter, promise -> nothing -> promise.complete(null));
    }

    @Override
    public int maxPayloadBytes() {
      return calls.maxPayloadBytes();
    }

    @Override
    public void close() {
      isClosed = true;
      served.close();
    }

    private <T extends @Nullable Object> CompletableFuture<T> post(
        Peer to, Letter letter, Function<Promise<T>, Consumer<byte[]>> onAnswer) {
      Objects.requireNonNull(to, "to");
      if (isClosed) {
        return CompletableFuture.failedFuture(
            new GossipException(Reason.CLOSED, "the service \"" + name + "\" is closed"));
      }
      return context.call(
          "call of \"" + name + "\" on " + to,
          deadline,
          promise ->
              calls.ask(
                  to,
                  letter,
                  letter.payload().length,
                  onAnswer.apply(promise),
                  failure -> promise.fail(CallChannel.explain(to, name, failure))));
    }
  }
}
