package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Checks;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One version of one node's profile, with its bytes so that passing it on costs no encoding. */
final class Descriptor<P> {
  final Peer peer;
  final long version;
  final P profile;
  final byte[] encoded;

  Descriptor(Peer peer, long version, P profile, byte[] encoded) {
    this.peer = peer;
    this.version = version;
    this.profile = Objects.requireNonNull(profile, "a decoded profile");
    this.encoded = encoded;
  }

  /** Makes a first version, which holds the profile as peers will decode it. */
  static <P> Descriptor<P> of(Peer peer, P profile, Codec<P> codec) {
    byte[] encoded = codec.encode(Objects.requireNonNull(profile, "profile"));
    Checks.size("the profile", encoded.length, TManSettings.MAX_PROFILE_BYTES);
    return new Descriptor<>(peer, 0, codec.decode(encoded.clone()), encoded);
  }

  long id() {
    return peer.id();
  }

  Descriptor<P> withVersion(long next) {
    return new Descriptor<>(peer, next, profile, encoded);
  }

  boolean supersedes(Descriptor<P> other) {
    return peer.incarnation() == other.peer.incarnation()
        ? version > other.version
        : peer.supersedes(other.peer);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other
        || (other instanceof Descriptor<?> that
            && version == that.version
            && peer.equals(that.peer)
            && Arrays.equals(encoded, that.encoded));
  }

  @Override
  public int hashCode() {
    return peer.hashCode();
  }

  @Override
  public String toString() {
    return peer + "=" + profile;
  }
}
