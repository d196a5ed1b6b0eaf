package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Members;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Throttle;
import io.gossipblocks.api.internal.Warnings;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.message.Accusation;
import io.gossipblocks.membership.internal.message.Notice;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * This node's own record: it joins, changes its tags, refutes what is said against it, and leaves.
 *
 * <p>Revisions come from a hybrid clock, above the time of day and above every revision heard. So a
 * joiner ranks below all members in seniority if it has heard of them or if its clock is right, and
 * a new life mostly outranks the last at once. If it does not, it refutes that one like any other.
 *
 * <p>A node that fails twice in a short time through its own trouble withholds its refutation until
 * it has had a clean stretch, which doubles each time. A partition is nobody's own trouble.
 */
final class OwnRecord {
  /** These three are multiples of the suspicion. */
  private static final int RECENT_TROUBLE = 8;

  private static final int CLEAN_STRETCH = 10;
  private static final int MEMORY = 100;
  private static final int MAX_DOUBLINGS = 5;
  private static final Logger LOG = LoggerFactory.getLogger(Members.class);

  private final Local local;
  private final LocalHealth health;
  private final Dissemination dissemination;
  private final Throttle refutation;
  private final Warnings warnings = new Warnings();
  private volatile MemberRecord own;
  private SortedMap<String, String> wantedTags;
  private long clock;
  private volatile boolean hasJoined;
  private boolean isAccused;
  private boolean hasFailed;
  private boolean isSuperseded;
  private int suspicions;
  private int failures;
  private long accusedAt;
  private @Nullable Subscription withholding;

  OwnRecord(Local local, LocalHealth health, Dissemination dissemination) {
    this.local = local;
    this.health = health;
    this.dissemination = dissemination;
    this.refutation =
        new Throttle(local.context(), local.context().timing().roundTrip(), this::refute);
    this.wantedTags = local.settings().tags;
    this.own = alive(0, 0, Tags.NONE.with(wantedTags, 0));
  }

  /** Any thread. */
  MemberRecord get() {
    return own;
  }

  boolean hasJoined() {
    return hasJoined;
  }

  void observe(long revision) {
    clock = Math.max(clock, revision);
  }

  void join() {
    hasJoined = true;
    declare(true);
  }

  /** Joins as a newcomer, after an absence so long that the others have forgotten this node. */
  void rejoin() {
    if (hasJoined && !isSilent()) {
      declare(true);
    }
  }

  void setTags(SortedMap<String, String> tags) {
    if (tags.equals(wantedTags)) {
      return;
    }
    wantedTags = tags;
    if (hasJoined && !isSilent()) {
      declare(false);
    } else {
      own = own.withTags(own.allTags().with(tags, 0));
    }
  }

  void leave(boolean willReturn) {
    if (hasJoined && !isSuperseded) {
      MemberRecord last =
          alive(nextRevision(), own.since(), willReturn ? own.allTags() : Tags.NONE);
      dissemination.declareLast(
          last.withState(willReturn ? MemberRecord.State.RETURNING : MemberRecord.State.LEFT));
    }
  }

  /** Takes what a prober holds against this node, and returns what to answer. */
  Notice onAccusation(Accusation accusation) {
    observe(accusation.revision());
    if (hasJoined && accusation.revision() >= own.revision()) {
      accuse(accusation.hasFailed());
    }
    MemberRecord listed = local.list().get(own.id());
    return local.notice(listed != null ? listed : own).withoutTags();
  }

  /** Takes another node's record of this id, and returns whether to list it. */
  boolean onRecord(MemberRecord heard) {
    if (!hasJoined || !heard.outranks(own)) {
      return false;
    }
    isSuperseded = heard.isLive() && heard.peer().supersedes(own.peer());
    boolean isThisLife = heard.peer().equals(own.peer());
    if (!isThisLife && heard.isLive() && warnings.isDue("twin", local.now())) {
      LOG.warn("{} is listed with this node's id. Each node needs an id of its own", heard.peer());
    }
    if (!isSuperseded) {
      accuse(isThisLife && heard.state() == MemberRecord.State.FAILED);
    }
    return isSilent();
  }

  void onCycle() {
    if (withholding != null && health.cleanFor() >= cleanStretch()) {
      withholding.close();
      withholding = null;
      accusedAt = local.now();
      declare(true);
    } else if (!isSilent() && local.now() - accusedAt > MEMORY * local.patience()) {
      suspicions = 0;
      failures = 0;
      if (own.isShaky()) {
        declare(false);
      }
    }
  }

  private long cleanStretch() {
    return (CLEAN_STRETCH * local.patience()) << Math.min(failures - 2, MAX_DOUBLINGS);
  }

  private void accuse(boolean isFailure) {
    isAccused = true;
    hasFailed |= isFailure || health.hasOverslept();
    // After a pause, the suspicion and the verdict wait in the socket. Read both before answering.
    refutation.requestAfter(local.context().timing().roundTrip().dividedBy(10));
  }

  private void refute() {
    boolean isOwnFailure = hasFailed && health.cleanFor() < RECENT_TROUBLE * local.patience();
    boolean isDue = isAccused && !isSilent();
    isAccused = false;
    hasFailed = false;
    if (!isDue) {
      return;
    }
    accusedAt = local.now();
    suspicions++;
    if (isOwnFailure && ++failures > 1) {
      String line = "this node has failed " + failures + " times lately, and stays out for a while";
      LOG.warn("In the member list, {}", line);
      local.count("returns-delayed");
      withholding = local.context().holdJoining("in the member list, " + line);
      dissemination.declare(
          alive(nextRevision(), own.since(), own.allTags()).withState(MemberRecord.State.FAILED));
      return;
    }
    local.count("refutations");
    health.onAccused();
    // Another has led meanwhile, and must not be displaced.
    declare(isOwnFailure);
  }

  private boolean isSilent() {
    return withholding != null || isSuperseded;
  }

  private void declare(boolean isNewcomer) {
    long revision = nextRevision();
    Tags tags = own.allTags().with(wantedTags, revision);
    own = alive(revision, isNewcomer ? revision : own.since(), tags);
    dissemination.declare(own);
  }

  private long nextRevision() {
    long next = Math.max(clock + 1, local.context().wallClockMillis());
    clock = Math.min(next, MemberRecord.MAX_REVISION);
    return clock;
  }

  private MemberRecord alive(long revision, long since, Tags tags) {
    boolean isShaky = failures > 0 || suspicions > 1;
    return new MemberRecord(
        local.context().self(), revision, MemberRecord.State.ALIVE, isShaky, since, tags);
  }
}
