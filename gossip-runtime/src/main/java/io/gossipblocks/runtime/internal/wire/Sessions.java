package io.gossipblocks.runtime.internal.wire;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.runtime.internal.wire.Sealer.Salt;
import io.gossipblocks.runtime.internal.wire.Sealer.SenderKey;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What a node remembers of those who send it sealed datagrams.
 *
 * <p>Each datagram echoes a counter of its recipient's. Forgetting a session raises a floor to the
 * highest echo in it, and a new session takes only echoes above that floor. So nothing that was
 * admitted once is admitted again, however few sessions are kept.
 */
final class Sessions {
  static final int CAPACITY = 4096;
  static final Duration LIFETIME = Duration.ofMinutes(5);

  /** A peer heard this recently surely has not forgotten us. */
  private static final Duration FRESH = Duration.ofMinutes(1);

  private static final long RENEWAL_NANOS = Duration.ofSeconds(1).toNanos();

  static final class Session {
    final Salt salt;
    final Peer peer;
    final ReplayWindow window = new ReplayWindow();
    SenderKey key;
    private final long echoFloor;
    private long highestEcho;
    private long renewedAt = -RENEWAL_NANOS;

    private Session(Salt salt, Peer peer, SenderKey key, long echoFloor) {
      this.salt = salt;
      this.peer = peer;
      this.key = key;
      this.echoFloor = echoFloor;
    }
  }

  private long echoFloor;
  private final BoundedCache<Salt, Session> bySalt =
      new BoundedCache<>(
          CAPACITY, LIFETIME, (salt, gone) -> echoFloor = Math.max(echoFloor, gone.highestEcho));
  private final BoundedCache<Long, Session> freshById = new BoundedCache<>(CAPACITY, FRESH);

  @Nullable Session of(Salt salt, long now) {
    bySalt.expire(now);
    return bySalt.get(salt, now);
  }

  /** Returns the session in which to send to a peer, if there is a fresh one. */
  @Nullable Session with(Peer peer, long now) {
    Session session = freshById.get(peer.id(), now);
    return session != null && session.peer.incarnation() == peer.incarnation() ? session : null;
  }

  /** Returns whether a datagram with this echo cannot have been admitted in a forgotten session. */
  boolean isLive(@Nullable Session session, long echo) {
    return echo > (session != null ? session.echoFloor : echoFloor);
  }

  Session open(Salt salt, Peer peer, SenderKey key) {
    return new Session(salt, peer, key, echoFloor);
  }

  /** Admits a datagram to its session, unless it is a replay. */
  boolean admit(Session session, long counter, long echo, long now) {
    if (!session.window.admit(counter)) {
      return false;
    }
    session.highestEcho = Math.max(session.highestEcho, echo);
    if (now - session.renewedAt >= RENEWAL_NANOS) {
      session.renewedAt = now;
      bySalt.put(session.salt, session, now);
      freshById.put(session.peer.id(), session, now);
    }
    return true;
  }
}
