package io.gossipblocks.state.internal.handle;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Measured;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.state.Expiry;
import io.gossipblocks.state.SharedCounter;
import io.gossipblocks.state.SharedMap;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.SharedObjectId.Kind;
import io.gossipblocks.state.SharedObjects;
import io.gossipblocks.state.SharedSet;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.ObjectState;
import io.gossipblocks.state.internal.crdt.Table;
import io.gossipblocks.state.internal.gossip.StateProtocol;
import io.gossipblocks.state.internal.replica.Incidents;
import io.gossipblocks.state.internal.replica.Replica;
import io.gossipblocks.state.internal.replica.SharedStateSettings;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Puts one installation together, and gives out the objects' handles. */
public final class ObjectsHandle implements SharedObjects, Measured {
  private final StateProtocol protocol;
  private final Backing backing;

  public ObjectsHandle(ProtocolContext context, PeerSampler peers, SharedStateSettings settings) {
    Incidents incidents = new Incidents(context, settings.name);
    Replica replica = new Replica(context, settings, incidents);
    Watchers watchers = new Watchers(context, replica, settings.name);
    protocol = new StateProtocol(context, peers, settings, replica, incidents, watchers::onChange);
    backing = new Backing(replica, watchers, incidents, protocol.maxEntryBytes());
    protocol.start();
  }

  @Override
  public CompletableFuture<Void> ready() {
    return protocol.ready();
  }

  @Override
  public SharedCounter counter(String name, Expiry expiry) {
    return new CounterHandle(backing, object(name, Kind.COUNTER, expiry));
  }

  @Override
  public <E> SharedSet<E> set(String name, Codec<E> elements, Expiry expiry) {
    return new SetHandle<>(backing, object(name, Kind.SET, expiry), elements);
  }

  @Override
  public <K, V> SharedMap<K, V> map(String name, Codec<K> keys, Codec<V> values, Expiry expiry) {
    return new MapHandle<>(backing, object(name, Kind.MAP, expiry), keys, values);
  }

  @Override
  public List<SharedObjectId> list(String prefix) {
    Objects.requireNonNull(prefix, "prefix");
    long now = backing.replica().now();
    return backing.replica().table().objects().stream()
        .map(ObjectState::id)
        .filter(id -> id.name().startsWith(prefix) && id.isPresent(now))
        .map(ObjectId::describe)
        .sorted(Comparator.comparing(SharedObjectId::name))
        .toList();
  }

  @Override
  public Subscription onChange(String prefix, Consumer<? super SharedObjectId> listener) {
    return backing
        .watchers()
        .add(
            Objects.requireNonNull(prefix, "prefix"), Objects.requireNonNull(listener, "listener"));
  }

  @Override
  public void measure(Gauges gauges) {
    Table table = backing.replica().table();
    gauges.set("state.objects", "Shared objects that this node holds", table.objectCount());
    gauges.set("state.facts", "Their shares, entries and ranges of removals", table.facts().size());
    gauges.set(
        "state.bytes", "The size of their elements, keys and values", (double) table.bytes());
  }

  private static SharedObjectId object(String name, Kind kind, Expiry expiry) {
    // Half a surrogate pair would reach the peers as a question mark, and so as another name.
    if (!UTF_8.newEncoder().canEncode(Checks.name("name", name))) {
      throw new IllegalArgumentException("name must not hold half a surrogate pair");
    }
    return new SharedObjectId(name, kind, Objects.requireNonNull(expiry, "expiry"));
  }
}
