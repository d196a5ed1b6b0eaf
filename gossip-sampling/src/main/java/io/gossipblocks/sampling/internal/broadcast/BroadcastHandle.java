package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.Broadcaster;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.sampling.internal.ReadyQueue;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Payload;
import java.nio.charset.StandardCharsets;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** Joins the application's topics, on any thread, to the protocol. */
public final class BroadcastHandle implements Broadcaster {
  private record Delivery<T>(Peer origin, long sequence, T payload) implements Topic.Message<T> {}

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final String name;
  private final ReadyQueue gate;
  private final Epidemic epidemic;

  // A set for each topic, so that a busy one cannot fill the queue of another's listener.
  private final Map<String, Listeners<Payload>> listeners = new ConcurrentHashMap<>();

  public BroadcastHandle(ProtocolContext context, PeerSampler peers, String name, Tuning tuning) {
    context.dependsOn(peers);
    this.context = context;
    this.peers = peers;
    this.name = name;
    this.gate = new ReadyQueue(context, peers, tuning.maxBytes() / 2);
    this.epidemic = new Epidemic(context, peers, name, tuning, this::deliver);
  }

  @Override
  public <T> Topic<T> topic(String topic, Codec<T> codec) {
    if (!StandardCharsets.UTF_8.newEncoder().canEncode(Checks.name("topic", topic))) {
      throw new IllegalArgumentException("topic must not hold half a surrogate pair");
    }
    return new NamedTopic<>(topic, Objects.requireNonNull(codec, "codec"));
  }

  @Override
  public int maxPayloadBytes() {
    return epidemic.maxPayloadBytes();
  }

  @Override
  public CompletableFuture<Void> ready() {
    return peers.ready();
  }

  private void deliver(Payload payload) {
    Listeners<Payload> audience = listeners.get(payload.topic());
    if (audience != null) {
      audience.publish(payload);
    }
  }

  private void start(String topic, byte[] bytes, Promise<Void> promise) {
    try {
      epidemic.publish(topic, bytes);
      promise.complete(null);
    } catch (GossipException e) {
      promise.fail(e);
    }
  }

  private final class NamedTopic<T> implements Topic<T> {
    private final String topic;
    private final Codec<T> codec;

    NamedTopic(String topic, Codec<T> codec) {
      this.topic = topic;
      this.codec = codec;
    }

    @Override
    public String name() {
      return topic;
    }

    @Override
    public CompletableFuture<Void> publish(T payload) {
      byte[] bytes = codec.encode(Objects.requireNonNull(payload, "payload"));
      Checks.size("the payload", bytes.length, maxPayloadBytes());
      return context.call(
          "publish",
          context.timing().deadline(),
          promise -> gate.pass(promise, bytes.length, () -> start(topic, bytes, promise)));
    }

    @Override
    public Subscription onMessage(Consumer<? super Message<T>> listener) {
      Objects.requireNonNull(listener, "listener");
      return listeners
          .computeIfAbsent(topic, key -> context.listeners(name + " topic " + key))
          .add(payload -> listener.accept(decode(payload)));
    }

    private Message<T> decode(Payload payload) {
      // A codec may keep or change the array, which the buffer still serves to others.
      T value = codec.decode(payload.bytes().clone());
      return new Delivery<>(payload.origin(), payload.sequence(), value);
    }
  }
}
