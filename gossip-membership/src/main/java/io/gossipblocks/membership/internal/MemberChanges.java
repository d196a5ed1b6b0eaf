package io.gossipblocks.membership.internal;

import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Member;
import io.gossipblocks.api.MemberChange;
import io.gossipblocks.membership.internal.list.MemberRecord;
import org.jspecify.annotations.Nullable;

/** Turns a change of a record into what the application hears. */
final class MemberChanges {
  private MemberChanges() {}

  static void publish(@Nullable MemberRecord old, MemberRecord now, Listeners<MemberChange> to) {
    if (old == null || !old.isLive()) {
      publishJoin(now, to);
    } else if (!now.isLive() || !old.peer().equals(now.peer())) {
      boolean hasLeft = now.status() == Member.Status.LEFT && old.peer().equals(now.peer());
      to.publish(
          hasLeft
              ? new MemberChange(MemberChange.Kind.LEFT, old.withState(MemberRecord.State.LEFT))
              : new MemberChange(
                  MemberChange.Kind.FAILED, old.withState(MemberRecord.State.FAILED)));
      publishJoin(now, to);
    } else {
      if (old.status() != now.status()) {
        boolean isBack = now.status() == Member.Status.ALIVE;
        to.publish(
            new MemberChange(
                isBack ? MemberChange.Kind.RECOVERED : MemberChange.Kind.SUSPECTED, now));
      }
      if (!old.allTags().equals(now.allTags()) && !old.tags().equals(now.tags())) {
        to.publish(new MemberChange(MemberChange.Kind.UPDATED, now));
      }
    }
  }

  private static void publishJoin(MemberRecord now, Listeners<MemberChange> to) {
    if (now.isLive()) {
      to.publish(new MemberChange(MemberChange.Kind.JOINED, now));
    }
    if (now.status() == Member.Status.SUSPECTED) {
      to.publish(new MemberChange(MemberChange.Kind.SUSPECTED, now));
    }
  }
}
