package io.gossipblocks.api;

import io.gossipblocks.api.internal.Call;
import io.gossipblocks.api.internal.CallChannel;
import io.gossipblocks.api.internal.Checks;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/**
 * Request and reply for a protocol of your own. A request is repeated until its reply arrives or
 * the node's deadline passes, with timeouts that follow the peer's round trip. The handler runs at
 * most once for each request, and may reply in a later turn.
 *
 * <pre>{@code
 * RequestReply<String, byte[]> files = RequestReply.open(
 *     context, "files", Codec.utf8(), Codec.bytes(),
 *     (from, name, reply) -> context.offload(() -> read(name), reply::send, reply::fail));
 * }</pre>
 *
 * <p>For the protocol thread, unless a method says otherwise. Plain application code is better
 * served by a {@link Messenger}.
 *
 * @param <Q> the type of the requests
 * @param <A> the type of the replies
 */
public final class RequestReply<Q, A> {
  /**
   * Takes requests, on the protocol thread.
   *
   * @param <Q> the type of the requests
   * @param <A> the type of the replies
   */
  @FunctionalInterface
  public interface Handler<Q, A> {
    /** Takes one request. If it throws, the asker is told so. */
    void handle(Peer from, Q request, Reply<A> reply);
  }

  /**
   * Ends one request, now or in a later turn. The first outcome counts. It goes back the way that
   * the request came. Only the library implements it.
   *
   * @param <A> the type of the reply
   */
  public interface Reply<A> {
    /** Replies. If the reply cannot be encoded, or is too large, the asker is told that instead. */
    void send(A reply);

    /**
     * Makes the request fail as {@code FAILED}, with the first 200 characters of the cause's text.
     */
    void fail(Throwable cause);
  }

  private static final WireFormat<byte[]> PAYLOAD =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, byte[] payload) {
          out.writeBytes(payload);
        }

        @Override
        public byte[] read(WireReader in) {
          return in.readBytes(in.remaining());
        }
      };

  private final ProtocolContext context;
  private final String name;
  private final Codec<Q> requests;
  private final Codec<A> replies;
  private final Handler<Q, A> handler;
  private final CallChannel<byte[]> calls;

  private RequestReply(
      ProtocolContext context,
      String name,
      Codec<Q> requests,
      Codec<A> replies,
      Handler<Q, A> handler) {
    this.context = context;
    this.name = Checks.name("name", name);
    this.requests = Objects.requireNonNull(requests, "requests");
    this.replies = Objects.requireNonNull(replies, "replies");
    this.handler = Objects.requireNonNull(handler, "handler");
    CallChannel.Terms terms = new CallChannel.Terms(name, context.timing().deadline(), true);
    this.calls = new CallChannel<>(context, name, PAYLOAD, terms, this::onRequest);
  }

  /** Opens the named channel, and answers the requests that arrive on it. */
  public static <Q, A> RequestReply<Q, A> open(
      ProtocolContext context,
      String name,
      Codec<Q> requests,
      Codec<A> replies,
      Handler<Q, A> handler) {
    return new RequestReply<>(context, name, requests, replies, handler);
  }

  /**
   * Asks a peer, which may be this node. Exactly one of the callbacks runs, on the protocol thread,
   * unless the protocol stops first.
   *
   * @param onFailure is told {@code FAILED} by the peer, {@code DEADLINE}, or at once {@code
   *     OVERLOADED} while 65,536 requests or 256 MiB of them are pending
   * @throws IllegalArgumentException if the request has more than {@link #maxPayloadBytes} bytes
   */
  public void ask(
      Peer to,
      Q request,
      Consumer<? super A> onReply,
      Consumer<? super GossipException> onFailure) {
    send(
        Objects.requireNonNull(to, "to"),
        calls.encode("the request", requests, request),
        onReply,
        onFailure);
  }

  /** Asks as the other {@code ask} does, for a handle that gives a future. Any thread. */
  public CompletableFuture<A> ask(Peer to, Q request) {
    Objects.requireNonNull(to, "to");
    byte[] payload = calls.encode("the request", requests, request);
    return context.call(
        "request on \"" + name + "\" to " + to,
        context.timing().deadline(),
        promise -> send(to, payload, promise::complete, promise::fail));
  }

  /** Returns the size of the largest request or reply, once encoded. Any thread. */
  public int maxPayloadBytes() {
    return calls.maxPayloadBytes();
  }

  private void send(
      Peer to,
      byte[] payload,
      Consumer<? super A> onReply,
      Consumer<? super GossipException> onFailure) {
    calls.ask(
        to,
        payload,
        payload.length,
        CallChannel.decoding(name, replies, onReply, onFailure),
        failure -> onFailure.accept(CallChannel.explain(to, name, failure)));
  }

  private void onRequest(byte[] payload, Call call) {
    Q request;
    try {
      request = requests.decode(payload.clone());
    } catch (RuntimeException e) {
      call.fail("cannot decode the request: " + e);
      return;
    }
    try {
      handler.handle(call.from(), request, new CallReply(call));
    } catch (RuntimeException e) {
      call.fail(e.toString());
      throw e; // The runtime logs and counts it.
    }
  }

  private final class CallReply implements Reply<A> {
    private final Call call;

    CallReply(Call call) {
      this.call = call;
    }

    @Override
    public void send(A reply) {
      try {
        call.answer(calls.encode("the reply", replies, reply));
      } catch (RuntimeException e) {
        fail(e);
      }
    }

    @Override
    public void fail(Throwable cause) {
      call.fail(cause.toString());
    }
  }
}
