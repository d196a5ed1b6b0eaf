package io.gossipblocks.membership.internal;

import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Member;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.TagSelector;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.swim.Swim;
import java.util.Comparator;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The leader among those that match is the one that has matched for longest. Every node reads that
 * from the same records, so it takes no election, and the next takes over as the record arrives.
 */
final class Leader implements MemberList.Observer {
  private final Swim swim;
  private final TagSelector selector;
  private final Listeners<Optional<Member>> listeners;
  private @Nullable MemberRecord leader;
  private boolean hasReported;

  Leader(Swim swim, TagSelector selector, Listeners<Optional<Member>> listeners) {
    this.swim = swim;
    this.selector = selector;
    this.listeners = listeners;
  }

  /** Any thread. */
  static @Nullable MemberRecord of(Swim swim, TagSelector selector) {
    if (!swim.hasJoined()) {
      return null;
    }
    return swim.list().listed().list(Span.ALL, Integer.MAX_VALUE).stream()
        .filter(record -> record.isLive() && selector.matches(record))
        .min(seniority(selector))
        .orElse(null);
  }

  private static Comparator<MemberRecord> seniority(TagSelector selector) {
    return Comparator.<MemberRecord>comparingLong(record -> matchesSince(record, selector))
        .thenComparing(MemberRecord::id, Long::compareUnsigned);
  }

  private static long matchesSince(MemberRecord record, TagSelector selector) {
    long since = record.since();
    for (String key : selector.tags().keySet()) {
      since = Math.max(since, record.allTags().since(key));
    }
    return since;
  }

  /** Tells the listener, unless it knows or this node has not joined. */
  void report() {
    Optional<Peer> last = Optional.ofNullable(leader).map(Member::peer);
    leader = of(swim, selector);
    boolean isSame = last.equals(Optional.ofNullable(leader).map(Member::peer));
    if (swim.hasJoined() && !(hasReported && isSame)) {
      hasReported = true;
      listeners.publish(Optional.ofNullable(leader));
    }
  }

  @Override
  public void onChange(@Nullable MemberRecord old, MemberRecord now) {
    boolean isCandidate = now.isLive() && selector.matches(now);
    boolean takesOver =
        isCandidate && (leader == null || seniority(selector).compare(now, leader) < 0);
    if (!hasReported || takesOver || (leader != null && leader.id() == now.id())) {
      report();
    }
  }
}
