package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.api.internal.Sequences;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * The request table of a protocol that has messages of its own: it numbers requests, sends them
 * again, and pairs them with their answers. {@link RequestReply} is the simpler tool, if the layout
 * does not matter.
 *
 * <p>Exactly one of a request's two callbacks runs, unless it is cancelled. No id is used twice,
 * also when the protocol is installed again. An attempt that the channel refuses is made again and
 * does not count, for up to the node's deadline. For the protocol thread only.
 *
 * @param <A> the type of the answers
 */
public final class Requests<A> {
  /** Sends a request in a way of its own. */
  @FunctionalInterface
  public interface Sender {
    /**
     * Makes one attempt, and returns false if a channel refused it.
     *
     * @param attempt how many have been made before
     */
    boolean send(long id, int attempt);
  }

  private static final int MAX_UNINDEXED = 8;

  private final ProtocolContext context;
  private final int maxPending;
  private @Nullable Request newest;
  private int pending;

  /** Null while few are pending, which spares a large simulation a map for each table. */
  private @Nullable Map<Long, Request> index;

  private long nextId;

  /** Makes a table for at most {@code maxPending} unanswered requests. */
  public Requests(ProtocolContext context, int maxPending) {
    this.context = context;
    this.maxPending = Checks.range("maxPending", maxPending, 1, Integer.MAX_VALUE);
    this.nextId = Sequences.first(context);
  }

  /**
   * Asks a peer that answers at once. The timeout is that peer's, and the answer measures its round
   * trip. While the channel has something {@linkplain Channel#isUnderway under way} with the peer,
   * each attempt is given up to a quarter of the node's deadline longer.
   *
   * @param request makes the message for an id, at each attempt
   * @return false, having done nothing, if the table is full
   */
  public <M> boolean ask(
      Channel<M> channel,
      Peer to,
      Retries retries,
      LongFunction<? extends M> request,
      Consumer<? super A> onAnswer,
      Runnable onSilence) {
    return askWith(
        channel,
        to,
        retries,
        (id, attempt) -> channel.send(to, request.apply(id)),
        onAnswer,
        onSilence);
  }

  /**
   * Asks a peer that answers at once, as {@code ask} does, through a sender of your own on that
   * channel.
   */
  public boolean askWith(
      Channel<?> channel,
      Peer to,
      Retries retries,
      Sender sender,
      Consumer<? super A> onAnswer,
      Runnable onSilence) {
    return start(new Request(channel, to, retries, sender, onAnswer, onSilence));
  }

  /**
   * Asks through a sender of your own where no one peer answers at once, as along a route. The
   * timeout is that of the node's peers in general, and nothing is measured.
   *
   * @return false, having done nothing, if the table is full
   */
  public boolean askWith(
      Retries retries, Sender sender, Consumer<? super A> onAnswer, Runnable onSilence) {
    return start(new Request(null, null, retries, sender, onAnswer, onSilence));
  }

  /** Takes an answer, and returns false if it is repeated, late or was never asked for. */
  public boolean answer(long id, A answer) {
    Request request = find(id);
    if (request == null) {
      return false;
    }
    request.end();
    request.measure();
    request.onAnswer.accept(answer);
    return true;
  }

  /** Drops a request without calling back, if it is pending. */
  public void cancel(long id) {
    Request request = find(id);
    if (request != null) {
      request.end();
    }
  }

  /** Drops every pending request without calling back. */
  public void clear() {
    while (newest != null) {
      newest.end();
    }
  }

  /** Returns how many requests await an answer. */
  public int pending() {
    return pending;
  }

  /** Returns an id that no request has, for a message whose answer this table is to ignore. */
  public long newId() {
    return nextId++;
  }

  private @Nullable Request find(long id) {
    if (index != null) {
      return index.get(id);
    }
    Request request = newest;
    while (request != null && request.id != id) {
      request = request.older;
    }
    return request;
  }

  private boolean start(Request request) {
    if (pending >= maxPending) {
      return false;
    }
    request.older = newest;
    if (newest != null) {
      newest.newer = request;
    }
    newest = request;
    pending++;
    if (index != null) {
      index.put(request.id, request);
    } else if (pending > MAX_UNINDEXED) {
      index = new HashMap<>();
      for (Request each = newest; each != null; each = each.older) {
        index.put(each.id, each);
      }
    }
    try {
      request.run();
    } catch (RuntimeException e) {
      cancel(request.id);
      throw e;
    }
    return true;
  }

  private final class Request implements Runnable {
    private final long id = newId();
    private final long startedAt = context.nanoTime();
    private final @Nullable Channel<?> channel;
    private final @Nullable Peer peer;
    private final Retries retries;
    private final Sender sender;
    private final Consumer<? super A> onAnswer;
    private final Runnable onSilence;
    private int attempts;
    private long sentAt;
    private boolean hasWaited;
    private @Nullable Subscription timer;

    // The list of pending requests.
    private @Nullable Request older;
    private @Nullable Request newer;

    Request(
        @Nullable Channel<?> channel,
        @Nullable Peer peer,
        Retries retries,
        Sender sender,
        Consumer<? super A> onAnswer,
        Runnable onSilence) {
      this.channel = channel;
      this.peer = peer;
      this.retries = retries;
      this.sender = sender;
      this.onAnswer = onAnswer;
      this.onSilence = onSilence;
    }

    @Override
    public void run() {
      long now = context.nanoTime();
      long deadline = context.timing().deadline().toNanos();
      PeerStates states = context.peerStates();
      Duration timeout = peer == null ? states.timeout() : states.timeout(peer);
      if (attempts > 0 && now - sentAt < deadline / 4 && isUnderway()) {
        hasWaited = true;
        timer = context.after(timeout, this);
        return;
      }
      Duration wait = retries.waitFor(attempts, timeout, Duration.ofNanos(now - startedAt));
      if (wait.isZero() || wait.isNegative()) {
        end();
        onSilence.run();
        return;
      }
      timer = context.after(wait, this);
      sentAt = now;
      // Counted first, so that a sender that throws cannot keep the request for ever.
      if (!sender.send(id, attempts++) && now - startedAt < deadline) {
        attempts--;
      }
    }

    private boolean isUnderway() {
      return channel != null && peer != null && channel.isUnderway(peer);
    }

    /** After a repeat there is no telling which attempt was answered, so the runtime measures. */
    void measure() {
      if (peer == null || peer.id() == context.self().id()) {
        return;
      }
      if (attempts > 1) {
        context.peerStates().ping(peer);
      } else if (attempts == 1 && !hasWaited) {
        context.peerStates().recordRoundTrip(peer, context.nanoTime() - sentAt);
      }
    }

    void end() {
      if (--pending == 0) {
        index = null;
      } else if (index != null) {
        index.remove(id);
      }
      if (timer != null) {
        timer.close();
      }
      if (older != null) {
        older.newer = newer;
      }
      if (newer != null) {
        newer.older = older;
      } else {
        newest = older;
      }
      older = null;
      newer = null;
    }
  }
}
