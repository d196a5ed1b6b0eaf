package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.message.Message.Fetch;
import io.gossipblocks.membership.internal.message.Message.Listing;
import io.gossipblocks.membership.internal.message.Notice;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Takes other nodes' records into the list, and fetches the tags that did not come with them. */
final class Merge {
  private static final int MAX_FETCHES = 8;

  private record Lack(Peer source, boolean isFresh) {}

  private final Local local;
  private final OwnRecord own;
  private final Witnesses witnesses;
  private final Dissemination dissemination;
  private final Questions questions;
  private final Map<Long, Lack> toFetch = new LinkedHashMap<>();
  private final Set<Long> fetching = new LinkedHashSet<>();

  Merge(
      Local local,
      OwnRecord own,
      Witnesses witnesses,
      Dissemination dissemination,
      Questions questions) {
    this.local = local;
    this.own = own;
    this.witnesses = witnesses;
    this.dissemination = dissemination;
    this.questions = questions;
  }

  boolean isFetching() {
    return !fetching.isEmpty();
  }

  /** Merges notices, and tells their sender of the departures that it has missed. */
  void take(Peer from, List<Notice> notices, boolean isFresh) {
    List<Notice> corrections = new ArrayList<>(0);
    for (Notice notice : notices) {
      MemberRecord heard = notice.record();
      own.observe(heard.revision());
      MemberRecord held = local.list().get(heard.id());
      MemberRecord tombstone = held == null ? local.list().tombstone(heard.id()) : null;
      boolean isListedThere = heard.isLive() || notice.remainingMillis() > 0;
      if (tombstone != null && heard.compareRank(tombstone) <= 0) {
        if (isListedThere && !(isFresh && heard.compareRank(tombstone) == 0)) {
          corrections.add(local.notice(tombstone));
        }
      } else if (held == null || heard.compareRank(held) > 0) {
        takeNewer(from, notice, held, isFresh);
      } else if (heard.compareRank(held) == 0 && !isListedThere) {
        // Its time away is up there, and so it is here.
        local.list().put(held, 0);
      } else if (heard.outranks(held)) {
        takeNewer(from, notice, held, isFresh);
      }
    }
    dissemination.send(List.of(from), corrections, false);
    fetchNext();
  }

  private void takeNewer(Peer from, Notice notice, @Nullable MemberRecord held, boolean isFresh) {
    MemberRecord heard = notice.record();
    boolean isVerdict = heard.state() == MemberRecord.State.FAILED;
    if (local.isSelf(heard.id())) {
      if (!own.onRecord(heard)) {
        return;
      }
    } else if (isVerdict && held != null && held.isLive() && from.id() != heard.id()) {
      if (!witnesses.believes(held, heard, isFresh)) {
        return;
      }
    }
    Tags tags = heard.allTags();
    if (!tags.isKnown()) {
      tags = held == null ? null : held.allTags().toward(tags.hash(), notice.changes());
    }
    if (tags == null) {
      if (toFetch.size() < MemberList.MAX_MEMBERS) {
        toFetch.put(heard.id(), new Lack(from, isFresh));
      }
      return;
    }
    MemberRecord record = heard.withTags(tags);
    toFetch.remove(record.id());
    if (local.list().put(record, notice.remainingMillis()) && isFresh) {
      dissemination.forward(record, held);
    }
  }

  /** Asks those who sent a record without its tags. If one fails to answer, repair finds out. */
  private void fetchNext() {
    while (fetching.size() < MAX_FETCHES && !toFetch.isEmpty()) {
      Long member =
          toFetch.keySet().stream().filter(id -> !fetching.contains(id)).findFirst().orElse(null);
      Lack lack = member == null ? null : toFetch.remove(member);
      if (member == null || lack == null) {
        return;
      }
      fetching.add(member);
      local.count("tags-fetched");
      questions.ask(
          lack.source(),
          id -> new Fetch(id, member),
          answer -> {
            fetching.remove(member);
            List<Notice> whole = answer instanceof Listing listing ? listing.notices() : List.of();
            take(
                lack.source(),
                whole.stream().filter(notice -> notice.record().allTags().isKnown()).toList(),
                lack.isFresh());
          },
          () -> {
            fetching.remove(member);
            toFetch.values().removeIf(other -> other.source().equals(lack.source()));
            fetchNext();
          });
    }
  }
}
