package io.gossipblocks.api;

import io.gossipblocks.api.internal.Checks;
import java.util.HexFormat;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One life of one node. An id can move to a new address, and an address can pass to a new id, so
 * compare ids to tell whether two peers are the same node.
 *
 * @param id random unless the application keeps one; ordered as an unsigned number
 * @param incarnation orders the lives of an id that is kept across restarts; never negative
 * @param address where the node is reached in this life
 */
public record Peer(long id, long incarnation, Address address) {
  /** Refuses a negative incarnation. */
  public Peer {
    Checks.atLeast("incarnation", incarnation, 0);
    Objects.requireNonNull(address, "address");
  }

  /** Returns whether this is a later life of the same node than {@code other}. */
  public boolean supersedes(Peer other) {
    return id == other.id && incarnation > other.incarnation;
  }

  /** Returns the id as 16 lower-case hex digits. */
  public String hexId() {
    return HexFormat.of().toHexDigits(id);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Peer that
        && id == that.id
        && incarnation == that.incarnation
        && address.equals(that.address);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(id);
  }

  @Override
  public String toString() {
    return hexId() + "@" + address;
  }
}
