package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.sampling.Broadcaster;
import io.gossipblocks.sampling.Topic;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The application's listeners. A batch is one event in their queues, and is unpacked there. */
final class Audience {
  private record Delivery<T>(Peer origin, long sequence, T payload) implements Topic.Message<T> {}

  private record Gap(long originId, long originIncarnation, long firstSequence, long count)
      implements Broadcaster.Missed {}

  private final ProtocolContext context;
  private final String name;

  // A set for each topic, so that a busy one cannot fill the queue of another's listener.
  private final Map<String, Listeners<Batch>> byTopic = new ConcurrentHashMap<>();
  private final AtomicReference<@Nullable Listeners<Broadcaster.Missed>> ofMissed =
      new AtomicReference<>();

  Audience(ProtocolContext context, String name) {
    this.context = context;
    this.name = name;
  }

  /** Any thread. */
  <T> Subscription onMessage(
      String topic, Codec<T> codec, Consumer<? super Topic.Message<T>> listener) {
    AtomicBoolean isClosed = new AtomicBoolean();
    Subscription subscription =
        byTopic
            .computeIfAbsent(topic, key -> context.listeners(name + " topic " + key))
            .add(batch -> unpack(batch, codec, listener, isClosed));
    return () -> {
      isClosed.set(true);
      subscription.close();
    };
  }

  /** Any thread. */
  Subscription onMissed(Consumer<? super Broadcaster.Missed> listener) {
    ofMissed.compareAndSet(null, context.listeners(name + " missed"));
    return Objects.requireNonNull(ofMissed.get()).add(listener);
  }

  void hear(Batch batch) {
    Listeners<Batch> listeners = byTopic.get(batch.topic());
    if (listeners != null) {
      listeners.publish(batch);
    }
  }

  void miss(Range ids) {
    Listeners<Broadcaster.Missed> listeners = ofMissed.get();
    if (listeners != null) {
      listeners.publish(new Gap(ids.origin(), ids.incarnation(), ids.first(), ids.count()));
    }
  }

  /** A message that makes the codec or the listener throw costs none of the others. */
  private static <T> void unpack(
      Batch batch,
      Codec<T> codec,
      Consumer<? super Topic.Message<T>> listener,
      AtomicBoolean isClosed) {
    List<byte[]> payloads = batch.payloads();
    Throwable failure = null;
    for (int i = 0; i < payloads.size() && !isClosed.get(); i++) {
      try {
        T payload = codec.decode(payloads.get(i));
        listener.accept(new Delivery<>(batch.origin(), batch.first() + i, payload));
      } catch (Throwable e) {
        failure = failure == null ? e : failure;
      }
    }
    if (failure instanceof Error error) {
      throw error;
    } else if (failure != null) {
      throw failure instanceof RuntimeException e ? e : new IllegalStateException(failure);
    }
  }
}
