package io.gossipblocks.membership.internal.list;

import io.gossipblocks.api.Member;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.DigestTree;
import io.gossipblocks.api.internal.Hashing;
import java.util.Optional;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/**
 * What is known of one id. Records are ordered by revision, and then by state. Only the owner
 * raises its revision, so its word ends any accusation, and any record of an earlier life.
 * Immutable.
 */
public final class MemberRecord implements Member, DigestTree.Entry {
  /** Far above any time of day in milliseconds, and far below overflow. */
  public static final long MAX_REVISION = 1L << 56;

  /** In rising order. The wire holds their numbers. */
  public enum State {
    ALIVE,
    SUSPECT,
    FAILED,
    /** It has left, and said that it will be back. */
    RETURNING,
    LEFT;

    public boolean isLive() {
      return this == ALIVE || this == SUSPECT;
    }

    /** Returns whether it is gone, but keeps its place for a time. */
    public boolean isAway() {
      return this == FAILED || this == RETURNING;
    }
  }

  private final Peer peer;
  private final long revision;
  private final State state;
  private final boolean isShaky;
  private final long since;
  private final Tags tags;
  private final long position;
  private final long fingerprint;

  /**
   * Makes a record.
   *
   * @param isShaky whether it has been in trouble so often lately that a suspicion is no news
   * @param since the revision at which it joined, which orders the members by seniority
   */
  public MemberRecord(
      Peer peer, long revision, State state, boolean isShaky, long since, Tags tags) {
    this.peer = peer;
    this.revision = revision;
    this.state = state;
    this.isShaky = isShaky;
    this.since = since;
    this.tags = tags;
    this.position = positionOf(peer.id());
    long hash = Hashing.mix(position + peer.incarnation());
    hash = Hashing.mix(Hashing.mix(hash + peer.address().hashCode()) + revision);
    hash = Hashing.mix(hash + 31L * state.name().hashCode() + (isShaky ? 1 : 0));
    this.fingerprint = Hashing.mix(Hashing.mix(hash + since) + tags.hash());
  }

  /** Ids such as 1 to 9 must not lie together. No two ids have the same position. */
  public static long positionOf(long id) {
    return Hashing.mix(id);
  }

  public MemberRecord withState(State next) {
    return new MemberRecord(peer, revision, next, isShaky, since, tags);
  }

  public MemberRecord withTags(Tags next) {
    return next.equals(tags) ? this : new MemberRecord(peer, revision, state, isShaky, since, next);
  }

  /** Returns a failure that ranks below this record, so that hearing this one again undoes it. */
  public MemberRecord presumedFailed() {
    return new MemberRecord(peer, Math.max(0, revision - 1), State.FAILED, isShaky, since, tags);
  }

  /** Compares by revision and state. */
  public int compareRank(MemberRecord other) {
    return revision != other.revision
        ? Long.compare(revision, other.revision)
        : state.compareTo(other.state);
  }

  /** Two lives may reach the same rank. Then all take the same one, and its rival refutes it. */
  public boolean outranks(MemberRecord other) {
    int order = compareRank(other);
    return order > 0 || (order == 0 && fingerprint > other.fingerprint);
  }

  public long id() {
    return peer.id();
  }

  public long revision() {
    return revision;
  }

  public State state() {
    return state;
  }

  public boolean isLive() {
    return state.isLive();
  }

  public boolean isAlive() {
    return state == State.ALIVE;
  }

  public boolean isShaky() {
    return isShaky;
  }

  public long since() {
    return since;
  }

  public Tags allTags() {
    return tags;
  }

  @Override
  public long position() {
    return position;
  }

  @Override
  public long fingerprint() {
    return fingerprint;
  }

  @Override
  public Peer peer() {
    return peer;
  }

  @Override
  public Status status() {
    return switch (state) {
      case ALIVE -> Status.ALIVE;
      case SUSPECT -> isShaky ? Status.ALIVE : Status.SUSPECTED;
      case FAILED -> Status.FAILED;
      case RETURNING, LEFT -> Status.LEFT;
    };
  }

  @Override
  public SortedMap<String, String> tags() {
    return tags.toMap();
  }

  @Override
  public Optional<String> tag(String key) {
    return Optional.ofNullable(tags.get(key));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof MemberRecord that
        && fingerprint == that.fingerprint
        && peer.equals(that.peer);
  }

  @Override
  public int hashCode() {
    return Long.hashCode(fingerprint);
  }

  @Override
  public String toString() {
    return peer + " " + status() + " " + tags();
  }
}
