package io.gossipblocks.dht.internal.service;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Requests;
import io.gossipblocks.dht.internal.routing.Lookups;
import io.gossipblocks.dht.internal.service.ServiceMessage.Answer;
import io.gossipblocks.dht.internal.service.ServiceMessage.Outcome;
import io.gossipblocks.dht.internal.service.ServiceMessage.Question;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiFunction;
import java.util.function.Predicate;

/**
 * Questions to the owners of keys. Each attempt looks the owner up and asks it directly, so a
 * payload crosses the network once however long the route is.
 */
public final class Services {
  private static final int MAX_RUNNING = 256;
  private static final int MAX_REMEMBERED = 65_536;
  private static final int MAX_REMEMBERED_BYTES = 16 << 20;
  private static final int MAX_REASON_CHARS = 200;

  private record Call(Peer from, long id) {}

  private final ProtocolContext context;
  private final Lookups lookups;
  private final Predicate<Key> owns;
  private final Channel<ServiceMessage> channel;
  private final Requests<Answer> requests;
  private final Map<String, Service<?, ?>> services = new ConcurrentHashMap<>(1);
  private final Set<Call> running = new LinkedHashSet<>(2);
  private final BoundedCache<Call, Answer> remembered;
  private long rememberedBytes;

  public Services(ProtocolContext context, String name, Lookups lookups, Predicate<Key> owns) {
    this.context = context;
    this.lookups = lookups;
    this.owns = owns;
    this.requests = new Requests<>(context, Lookups.MAX_PENDING);
    this.remembered =
        new BoundedCache<>(
            MAX_REMEMBERED,
            lookups.deadline().multipliedBy(2),
            (call, answer) -> rememberedBytes -= answer.payload().length);
    this.channel = context.channel(name, ServiceMessage.FORMAT, this::receive);
  }

  /** Any thread. */
  public <Q, A> KeyService<Q, A> serve(
      String name,
      Codec<Q> questions,
      Codec<A> answers,
      BiFunction<? super Key, ? super Q, ? extends A> handler) {
    Service<Q, A> service = new Service<>(name, questions, answers, handler);
    if (services.putIfAbsent(name, service) != null) {
      throw new IllegalStateException("this node serves \"" + name + "\" already");
    }
    return service;
  }

  public void onCycle() {
    remembered.expire(context.nanoTime());
  }

  private void receive(Peer from, ServiceMessage message) {
    if (message instanceof Answer answer) {
      requests.answer(answer.id(), answer);
    } else if (message instanceof Question question) {
      Call call = new Call(from, question.id());
      Answer earlier = remembered.get(call, context.nanoTime());
      if (earlier != null) {
        channel.send(from, earlier);
      } else if (!running.contains(call) && owns.test(new Key(question.key()))) {
        run(call, question);
      }
    }
  }

  private void run(Call call, Question question) {
    Service<?, ?> service = services.get(question.service());
    if (service == null) {
      finish(call, Outcome.FAILED, "it does not serve that name");
    } else if (running.size() >= MAX_RUNNING) {
      finish(call, Outcome.OVERLOADED, MAX_RUNNING + " handlers are running");
    } else {
      running.add(call);
      context.offload(
          () -> service.handle(question),
          payload -> finish(call, new Answer(call.id(), Outcome.ANSWERED, payload)),
          failure -> finish(call, Outcome.FAILED, failure.toString()));
    }
  }

  private void finish(Call call, Outcome outcome, String reason) {
    context.counter("dht.questions-failed").increment();
    String brief = reason.substring(0, Math.min(reason.length(), MAX_REASON_CHARS));
    finish(call, new Answer(call.id(), outcome, brief.getBytes(UTF_8)));
  }

  private void finish(Call call, Answer answer) {
    running.remove(call);
    remembered.put(call, answer, context.nanoTime());
    rememberedBytes += answer.payload().length;
    while (rememberedBytes > MAX_REMEMBERED_BYTES) {
      remembered.forgetOldest();
    }
    channel.send(call.from(), answer);
  }

  private final class Service<Q, A> implements KeyService<Q, A> {
    private final String name;
    private final Codec<Q> questions;
    private final Codec<A> answers;
    private final BiFunction<? super Key, ? super Q, ? extends A> handler;

    Service(
        String name,
        Codec<Q> questions,
        Codec<A> answers,
        BiFunction<? super Key, ? super Q, ? extends A> handler) {
      this.name = Checks.name("name", name);
      this.questions = Objects.requireNonNull(questions, "questions");
      this.answers = Objects.requireNonNull(answers, "answers");
      this.handler = Objects.requireNonNull(handler, "handler");
    }

    @Override
    public CompletableFuture<A> ask(Key key, Q question) {
      long position = Objects.requireNonNull(key, "key").value();
      byte[] payload = questions.encode(Objects.requireNonNull(question, "question"));
      Checks.size("the question", payload.length, maxPayloadBytes());
      if (!equals(services.get(name))) {
        return CompletableFuture.failedFuture(
            new GossipException(Reason.CLOSED, "the service \"" + name + "\" is closed"));
      }
      Lookups.Attempt attempt =
          (id, number) ->
              lookups.findOwner(
                  position,
                  null,
                  owner -> channel.send(owner.peer(), new Question(id, position, name, payload)));
      return context.call(
          "question to \"" + name + "\"",
          lookups.deadline(),
          promise -> lookups.persist(requests, promise, attempt, answer -> end(promise, answer)));
    }

    @Override
    public int maxPayloadBytes() {
      return channel.maxMessageBytes() - ServiceMessage.OVERHEAD;
    }

    @Override
    public void close() {
      services.remove(name, this);
    }

    /** Runs off the protocol thread. */
    byte[] handle(Question question) {
      A answer =
          handler.apply(new Key(question.key()), questions.decode(question.payload().clone()));
      byte[] payload = answers.encode(Objects.requireNonNull(answer, "the handler returned null"));
      Checks.size("the answer", payload.length, maxPayloadBytes());
      return payload;
    }

    private void end(Promise<A> promise, Answer answer) {
      if (answer.outcome() != Outcome.ANSWERED) {
        Reason reason = answer.outcome() == Outcome.FAILED ? Reason.FAILED : Reason.OVERLOADED;
        String why = new String(answer.payload(), UTF_8);
        promise.fail(
            new GossipException(reason, "the key's owner did not answer \"" + name + "\": " + why));
        return;
      }
      try {
        promise.complete(answers.decode(answer.payload().clone()));
      } catch (RuntimeException e) {
        promise.fail(
            new GossipException(Reason.FAILED, "cannot decode the answer of \"" + name + "\"", e));
      }
    }
  }
}
