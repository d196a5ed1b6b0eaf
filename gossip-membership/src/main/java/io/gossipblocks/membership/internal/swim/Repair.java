package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.internal.DigestTree;
import io.gossipblocks.api.internal.RangeDescent;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.api.internal.Throttle;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.message.Message;
import io.gossipblocks.membership.internal.message.Message.Compare;
import io.gossipblocks.membership.internal.message.Message.Digest;
import io.gossipblocks.membership.internal.message.Message.Fetch;
import io.gossipblocks.membership.internal.message.Message.Listing;
import io.gossipblocks.membership.internal.message.Message.Parts;
import io.gossipblocks.membership.internal.message.Notice;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;

/**
 * Anti-entropy for the list. Nodes tell each other its digest, and on a mismatch each pulls from
 * the other by a {@link RangeDescent}. While the lists agree, their size costs nothing.
 *
 * <p>The digest goes to random members, and to peers of the sampler that the list lacks or holds
 * failed. That is how a partition heals: the sampler finds the other side, and the lists follow.
 */
final class Repair {
  private static final int MAX_PULLS = 2;
  private static final int WINDOW = 16;
  private static final int CYCLES_PER_PULL_IN_FLUX = 2;

  /**
   * While pulls bring members, the next digest goes after this part of a cycle, which then doubles.
   */
  private static final int HASTE = 32;

  private final Local local;
  private final PeerSampler peers;
  private final Merge merge;
  private final Questions questions;
  private final Throttle followUp;
  private final Set<Long> sources = new LinkedHashSet<>();
  private int haste;
  private long changedAt;
  private long pulledAt;

  Repair(Local local, PeerSampler peers, Merge merge, Questions questions) {
    this.local = local;
    this.peers = peers;
    this.merge = merge;
    this.questions = questions;
    this.followUp = new Throttle(local.context(), Duration.ZERO, this::followUp);
    local.list().observe((old, now) -> changedAt = local.now());
  }

  void onCycle() {
    local.list().randomAlive(1).forEach(this::sendDigest);
    RandomGenerator random = local.context().random();
    List<Peer> strangers = peers.sample(4).stream().filter(this::isStranger).toList();
    if (!strangers.isEmpty()) {
      sendDigest(strangers.get(0));
    }
    // Each member that is away is tried about once a cycle by the whole cluster.
    DigestTree<MemberRecord> listed = local.list().listed();
    if (local.list().away() > 0) {
      MemberRecord any = listed.get(random.nextInt(listed.size()));
      if (any.state() == MemberRecord.State.FAILED && !local.isSelf(any.id())) {
        sendDigest(any.peer());
      }
    }
  }

  void sendDigest(Peer to) {
    local.channel().send(to, new Digest(local.list().listed().digest(), true));
  }

  /** Compares lists more often for a cycle or so, as while many nodes join. */
  void hurry() {
    haste = HASTE;
    followUp.requestAfter(Duration.ofNanos(local.cycle() / haste));
  }

  void onDigest(Peer from, Digest theirs) {
    long mine = local.list().listed().digest();
    if (theirs.digest() != mine && !isInFlux()) {
      if (theirs.wantsReply()) {
        local.channel().reply(new Digest(mine, false));
      }
      pulledAt = local.now();
      pull(from, () -> {});
    }
  }

  /** While floods run, or places expire, lists differ without any help being needed. */
  private boolean isInFlux() {
    return haste <= 1
        && local.now() - changedAt < local.cycle()
        && local.now() - pulledAt < CYCLES_PER_PULL_IN_FLUX * local.cycle();
  }

  /** Pulls from a peer unless too many pulls run, and tells {@code then} if that was completed. */
  void pull(Peer source, Runnable then) {
    if (sources.size() < MAX_PULLS && sources.add(source.id())) {
      local.count("pulls");
      new Pull(source, then).proceed();
    }
  }

  Message.Answer answer(Compare compare) {
    DigestTree<MemberRecord> listed = local.list().listed();
    Tally tally = listed.tally(compare.span());
    if (tally.digest() == compare.digest()) {
      return new Listing(compare.id(), List.of());
    }
    int most = Math.min(Message.MAX_LISTED, local.channel().maxMessageBytes() / Notice.OVERHEAD);
    if (tally.count() > most) {
      return new Parts(compare.id(), RangeDescent.parts(listed::tally, compare.span(), most));
    }
    int room = Math.min(Notice.SMALL_TAGS, roomForTags(Math.max(1, tally.count())));
    return listing(compare.id(), listed.list(compare.span(), most), room);
  }

  Message.Answer answer(Fetch fetch) {
    MemberRecord record = local.list().get(fetch.member());
    return listing(fetch.id(), record == null ? List.of() : List.of(record), roomForTags(1));
  }

  private int roomForTags(int records) {
    return local.channel().maxMessageBytes() / records - Notice.OVERHEAD;
  }

  private Listing listing(long id, List<MemberRecord> records, int tagBytes) {
    return new Listing(
        id,
        records.stream()
            .map(local::notice)
            .map(each -> each.record().allTags().bytes() <= tagBytes ? each : each.withoutTags())
            .toList());
  }

  private boolean isStranger(Peer peer) {
    MemberRecord record = local.list().get(peer.id());
    return record == null || !record.isLive() || peer.supersedes(record.peer());
  }

  private void followUp() {
    local.list().randomAlive(1).forEach(this::sendDigest);
    haste /= 2;
    if (haste > 1) {
      followUp.requestAfter(Duration.ofNanos(local.cycle() / haste));
    }
  }

  private final class Pull {
    private final Peer source;
    private final Runnable then;
    private final RangeDescent descent =
        new RangeDescent(span -> local.list().listed().tally(span), List.of(Span.ALL));

    /** More than the largest list takes, so that no source can keep a pull going for ever. */
    private int questionsLeft = 2 * MemberList.MAX_MEMBERS;

    private int outstanding;
    private boolean hasFailed;

    Pull(Peer source, Runnable then) {
      this.source = source;
      this.then = then;
    }

    void proceed() {
      while (!hasFailed && outstanding < WINDOW && descent.hasNext()) {
        Span span = descent.next();
        long digest = local.list().listed().tally(span).digest();
        outstanding++;
        questions.ask(
            source,
            id -> new Compare(id, span, digest),
            answer -> stepDone(take(span, answer)),
            () -> stepDone(false));
      }
      if (outstanding == 0) {
        sources.remove(source.id());
        if (!hasFailed) {
          then.run();
        }
      }
    }

    private boolean take(Span span, Message.Answer answer) {
      if (answer instanceof Listing listing) {
        int before = local.list().alive();
        merge.take(source, listing.notices(), false);
        if (local.list().alive() > before) {
          hurry();
        }
        return true;
      }
      return answer instanceof Parts parts && descent.descend(span, parts.digests());
    }

    private void stepDone(boolean hasSucceeded) {
      outstanding--;
      hasFailed |= !hasSucceeded || --questionsLeft < 0;
      proceed();
    }
  }
}
