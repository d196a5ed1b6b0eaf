package io.gossipblocks.state.internal.handle;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.state.SharedObjectId;
import io.gossipblocks.state.internal.crdt.Deltas;
import io.gossipblocks.state.internal.crdt.Entry;
import io.gossipblocks.state.internal.crdt.ObjectId;
import io.gossipblocks.state.internal.crdt.ObjectState;
import io.gossipblocks.state.internal.replica.Replica;
import java.time.Duration;
import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiConsumer;

/**
 * What sets and maps have in common. Codecs run only here, on the application's threads: nodes
 * merge and pass on bytes, so a codec that throws troubles nobody but its own caller.
 */
abstract class KeyedHandle<K, C> extends ObjectHandle<C> {
  private final Codec<K> keys;

  KeyedHandle(Backing backing, SharedObjectId object, Codec<K> keys) {
    super(backing, object);
    this.keys = Objects.requireNonNull(keys, "codec");
  }

  public final int size() {
    return (int) read().total();
  }

  public final boolean remove(K key) {
    byte[] bytes = encode(key);
    Replica.Written written = write((object, writer, now) -> Deltas.remove(object, bytes));
    return written.after().total() < written.before().total();
  }

  /** Returns whether the key is new. */
  final boolean put(K key, byte[] value, long deadline) {
    byte[] bytes = encode(key);
    Checks.size("the element or key", bytes.length, Entry.MAX_KEY_BYTES);
    Checks.size("the value", value.length, Entry.MAX_VALUE_BYTES);
    Checks.size(
        "on this transport, the entry", bytes.length + value.length, backing.maxEntryBytes());
    Replica.Written written =
        write((object, writer, now) -> Deltas.put(object, writer, bytes, value, now, deadline));
    return written.after().total() > written.before().total();
  }

  final long deadlineAfter(Duration lifetime) {
    Checks.range("lifetime", lifetime, Duration.ofMillis(1), ObjectId.LONGEST_LIFETIME);
    return backing.replica().monotonicMillis() + lifetime.toMillis();
  }

  final Optional<Entry> find(K key) {
    return read().winnerOf(encode(key));
  }

  /**
   * Visits each key that a reader sees differently in two versions, with its value's bytes if it
   * has one now. What the visitor or the codec cannot decode is left out.
   */
  final void forEachChange(
      ObjectState before, ObjectState after, BiConsumer<K, Optional<byte[]>> visitor) {
    RuntimeException failure = null;
    for (byte[] key : after.keysThatDiffer(before)) {
      Optional<byte[]> old = before.winnerOf(key).map(Entry::value);
      Optional<byte[]> value = after.winnerOf(key).map(Entry::value);
      if (!Arrays.equals(old.orElse(null), value.orElse(null))) {
        try {
          visitor.accept(decode(keys, key), value);
        } catch (RuntimeException e) {
          failure = e;
        }
      }
    }
    if (failure != null) {
      backing
          .incidents()
          .warnLater(
              "undecodable",
              "a read of " + after.id() + " left out what the codec refused: " + failure);
    }
  }

  /** Returns the whole content as a change from nothing. */
  final C content() {
    ObjectState present = read();
    return Objects.requireNonNull(changeBetween(ObjectState.empty(present.id()), present, true));
  }

  /** A codec may keep or change the array, and the state's must stay as it is. */
  static <T> T decode(Codec<T> codec, byte[] bytes) {
    return Objects.requireNonNull(codec.decode(bytes.clone()), "the codec gave null");
  }

  private byte[] encode(K key) {
    return keys.encode(Objects.requireNonNull(key, "the element or key"));
  }
}
