package io.gossipblocks.store.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DerivedHandle;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Measured;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.local.StoreSettings;
import io.gossipblocks.store.internal.operation.Coordinator;
import io.gossipblocks.store.internal.operation.Read;
import io.gossipblocks.store.internal.operation.Write;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Checks, encodes and hashes on the caller's thread, and hands the rest to the protocol's. */
final class StoreHandle<V> implements KeyValueStore<V>, DerivedHandle, Measured {

  private static final Duration SHORTEST_LIFE = Duration.ofMillis(1);

  private static final Duration OPERATORS_DEADLINE = Duration.ofDays(1);

  private final StoreProtocol protocol;
  private final Object installed;
  private final Coordinator coordinator;
  private final ProtocolContext context;
  private final Duration deadline;
  private final Codec<V> codec;

  StoreHandle(StoreProtocol protocol, Codec<V> codec, @Nullable Object installed) {
    this.installed = installed != null ? installed : this;
    this.protocol = protocol;
    this.coordinator = protocol.coordinator();
    this.context = coordinator.local().context();
    this.deadline = coordinator.local().settings().deadline(context.timing());
    this.codec = Objects.requireNonNull(codec, "codec");
  }

  @Override
  public CompletableFuture<Void> put(String key, V value) {
    return write("put", key, encode(value), Entry.NEVER);
  }

  @Override
  public CompletableFuture<Void> put(String key, V value, Duration timeToLive) {
    Checks.range("timeToLive", timeToLive, SHORTEST_LIFE, StoreSettings.LONGEST);
    return write("put", key, encode(value), timeToLive.toMillis());
  }

  @Override
  public CompletableFuture<Void> delete(String key) {
    return write("delete", key, null, 0);
  }

  @Override
  public CompletableFuture<Optional<V>> get(String key) {
    long position = locate(key);
    return context.call(
        "get",
        deadline,
        result -> coordinator.start(new Read<>(coordinator, result, key, position, codec)));
  }

  @Override
  public <T> KeyValueStore<T> withCodec(Codec<T> other) {
    return new StoreHandle<>(protocol, other, installed);
  }

  @Override
  public int maxValueBytes() {
    return coordinator.maxValueBytes();
  }

  @Override
  public long localKeys() {
    return protocol.localKeys();
  }

  @Override
  public long keysNotHandedOver() {
    return protocol.keysNotHandedOver();
  }

  @Override
  public long keysSetAside() {
    return protocol.setAside().count();
  }

  @Override
  public CompletableFuture<Long> restoreSetAside() {
    return context.call("restore", OPERATORS_DEADLINE, protocol.setAside()::restore);
  }

  @Override
  public CompletableFuture<Long> discardSetAside() {
    return context.call("discard", OPERATORS_DEADLINE, protocol.setAside()::discard);
  }

  @Override
  public Object derivedFrom() {
    return installed;
  }

  @Override
  public CompletableFuture<Void> ready() {
    return protocol.ready();
  }

  @Override
  public void measure(Gauges gauges) {
    gauges.set(
        "store.keys",
        "Keys of which this node has a copy, with deleted ones",
        (double) localKeys());
    gauges.set(
        "store.set-aside",
        "Values that wait for an operator to restore or discard them",
        (double) keysSetAside());
  }

  private CompletableFuture<Void> write(
      String what, String key, byte @Nullable [] value, long lifetime) {
    long position = locate(key);
    return context.call(
        what,
        deadline,
        done -> coordinator.write(new Write(coordinator, done, key, position, value, lifetime)));
  }

  private byte[] encode(V value) {
    byte[] bytes = codec.encode(Objects.requireNonNull(value, "value"));
    Checks.size("the value", bytes.length, maxValueBytes());
    return bytes;
  }

  private static long locate(String key) {
    byte[] bytes = Objects.requireNonNull(key, "key").getBytes(UTF_8);
    if (bytes.length == 0) {
      throw new IllegalArgumentException("the key is empty");
    }
    Checks.size("the key", bytes.length, MAX_KEY_BYTES);
    // UTF-8 turns half a pair into '?', which would make two keys one.
    if (!new String(bytes, UTF_8).equals(key)) {
      throw new IllegalArgumentException("the key holds half a surrogate pair");
    }
    return Key.of(bytes).value();
  }
}
