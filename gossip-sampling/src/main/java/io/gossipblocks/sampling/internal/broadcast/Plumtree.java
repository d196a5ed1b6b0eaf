package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Channel.Reply;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Graft;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Offer;
import io.gossipblocks.sampling.internal.broadcast.Rumour.Prune;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Epidemic broadcast trees, after Leitão, Pereira and Rodrigues (SRDS 2007). Payloads go down a
 * spanning tree, so each node gets one copy, and only their ids are gossiped. A node that hears of
 * messages which its parent does not bring grafts itself onto the announcer and prunes the old
 * link. So the tree forms along the quickest paths, and mends itself around the dead and the slow.
 *
 * <p>It differs from the paper in three ways. Each source has its own tree, so that publishers do
 * not undo each other's. Links start lazy, so that forming a tree costs no duplicates. And a tree
 * lasts only while its source publishes: an idle node has no state and sends nothing for it.
 *
 * <p>This is the child's end; {@link Children} is the parent's. The invariant is one parent for a
 * source, which alone is to bring what lies above the highest id seen. Gaps below that, and all
 * that is missing while there is no parent, are left to {@link Fetches}.
 */
final class Plumtree {
  /** For so many sources at a time a node follows leads, and for as many it has children. */
  static final int MAX_SOURCES = 2048;

  private static final int MAX_LEADS = 64;
  private static final int MAX_FAILURES = 4;
  private static final int IDLE_CYCLES = 3;
  private static final int LONGEST_STAY_CYCLES = 8;

  /** This node's place in one source's tree, and what it knows of other places. */
  private static final class Branch {
    final Source source;
    final List<Lead> leads = new ArrayList<>(2);
    @Nullable Reply<Rumour> parent;
    long edge;
    long from;
    boolean isFed;

    /** When the parent last brought something, or was chosen. */
    long heardAt;

    long renewedAt;

    // A node whose own link is slow finds every parent slow, so it stays longer with each.
    long stay;
    long staysUntil;

    Branch(Source source) {
      this.source = source;
    }
  }

  private final BroadcastChannel out;
  private final History history;
  private final Children children;
  private final Predicate<Source> isActive;
  private final Fetches fetches;
  private final Alarm alarm;
  private final Map<Source, Branch> branches = new LinkedHashMap<>(2);

  /** Makes the child's end, which asks whether a source's messages have arrived lately. */
  Plumtree(BroadcastChannel out, History history, Children children, Predicate<Source> isActive) {
    this.out = out;
    this.history = history;
    this.children = children;
    this.isActive = isActive;
    this.fetches = new Fetches(out, history, this::onFetched);
    this.alarm = new Alarm(out.context, this::tend);
  }

  Fetches fetches() {
    return fetches;
  }

  /** Takes the ids of one source that a have lists. What finds no room is left to a digest. */
  void onAnnounced(Offer offer, List<Range> ids, long now) {
    Source source = ids.get(0).source();
    Branch branch = branches.get(source);
    if (branch == null ? branches.size() >= MAX_SOURCES : branch.leads.size() >= MAX_LEADS) {
      return;
    }
    if (branch == null) {
      branch = new Branch(source);
      branches.put(source, branch);
    }
    Lead lead = new Lead(out.channel.replyLater(), offer, ids, now + patience(branch));
    if (branch.parent != null || follow(branch, lead, now)) {
      branch.leads.add(lead);
    }
    alarm.within(out.beat() / 2);
  }

  /** Learns of a push. Returns whether it is the first of a parent, and so news to those around. */
  boolean onPush(Peer from, Source source, long edge, long now) {
    Branch branch = linkTo(from, source, edge);
    if (branch == null) {
      out.channel.reply(new Prune(source, edge));
      return false;
    }
    boolean isFirst = !branch.isFed;
    branch.isFed = true;
    branch.heardAt = now;
    return isFirst;
  }

  void onPrune(Peer from, Prune prune, long now) {
    Branch branch = linkTo(from, prune.source(), prune.edge());
    if (branch != null) {
      branch.parent = null;
      for (Lead lead : branch.leads) {
        lead.dueAt = now;
        lead.mayGraft &= !lead.way.to().equals(from);
      }
      followLeads(branch, now);
    }
  }

  boolean isParent(Peer peer, Source source, long edge) {
    return linkTo(peer, source, edge) != null;
  }

  boolean hasParent(Source source) {
    Branch branch = branches.get(source);
    return branch != null && branch.parent != null;
  }

  void leaveParents() {
    branches.values().forEach(this::prune);
  }

  private void tend() {
    long now = out.context.nanoTime();
    for (Branch branch : List.copyOf(branches.values())) {
      followLeads(branch, now);
      if (now - branch.heardAt > IDLE_CYCLES * out.cycle()) {
        prune(branch);
      } else if (now - branch.renewedAt >= (branch.isFed ? out.cycle() : out.beat() / 2)) {
        renew(branch, now);
      }
      if (branch.parent == null && branch.leads.isEmpty() && !fetches.isAsking(branch.source)) {
        branches.remove(branch.source);
      }
    }
    if (!branches.isEmpty()) {
      alarm.within(out.beat() / 2);
    }
  }

  private void onFetched(Source source, Lead lead) {
    Branch branch = branches.get(source);
    if (branch != null) {
      if (lead.failures > 0 && branch.leads.remove(lead) && lead.failures < MAX_FAILURES) {
        branch.leads.add(lead); // The others come first.
      }
      followLeads(branch, out.context.nanoTime());
    }
  }

  private void followLeads(Branch branch, long now) {
    for (Iterator<Lead> leads = branch.leads.iterator(); leads.hasNext(); ) {
      Lead lead = leads.next();
      if (now >= lead.dueAt && !follow(branch, lead, now)) {
        leads.remove();
      }
    }
  }

  /** Grafts or fetches as a lead calls for, and returns whether it may be of use again. */
  private boolean follow(Branch branch, Lead lead, long now) {
    Source source = branch.source;
    long highest = Math.max(history.highest(source), fetches.highest(source));
    if (lead.last > highest) {
      boolean mayGraft =
          lead.mayGraft && !out.isLeaving && !children.isChild(source, lead.way.to());
      Reply<Rumour> parent = branch.parent;
      if (parent == null) {
        boolean isActiveHere = highest >= 0 && (isActive.test(source) || fetches.isAsking(source));
        long from = isActiveHere ? highest + 1 : Math.max(lead.first, highest + 1);
        // One message is not yet a stream.
        if (mayGraft && (isActiveHere || lead.last > from)) {
          graft(branch, lead, from, now);
          return true;
        }
      } else {
        boolean isStalled =
            now - branch.heardAt >= patience(branch) && !out.channel.isUnderway(parent.to());
        boolean isOutrun = now >= branch.staysUntil && !parent.to().equals(lead.way.to());
        if (mayGraft && (isOutrun || (isStalled && branch.isFed))) {
          graft(branch, lead, Math.max(branch.from, highest + 1), now);
          return true;
        } else if (isStalled) {
          prune(branch);
        }
      }
    }
    List<Range> missing = new ArrayList<>();
    long top = branch.parent == null ? lead.last : Math.max(highest, branch.from - 1);
    for (Range range : lead.ids.ranges()) {
      if (range.first() <= top) {
        missing.addAll(history.unseen(range.part(range.first(), Math.min(top, range.last()))));
      }
    }
    fetches.ask(source, lead, missing);
    return !missing.isEmpty();
  }

  private void graft(Branch branch, Lead lead, long from, long now) {
    prune(branch);
    branch.parent = lead.way;
    branch.edge = fetches.newId();
    branch.from = from;
    branch.isFed = false;
    branch.heardAt = now;
    long longest = LONGEST_STAY_CYCLES * out.cycle();
    boolean wasCalm = now - branch.staysUntil > longest;
    branch.stay = Math.min(longest, Math.max(2 * patience(branch), wasCalm ? 0 : 2 * branch.stay));
    branch.staysUntil = now + branch.stay;
    lead.mayGraft = false;
    lead.dueAt = now + patience(branch);
    branch.leads.forEach(other -> other.dueAt = lead.dueAt);
    out.counter("grafts").increment();
    out.context.peerStates().ping(lead.way.to());
    renew(branch, now);
  }

  private void renew(Branch branch, long now) {
    if (branch.parent != null) {

      long from = Math.max(branch.from, history.highest(branch.source) + 1);
      branch.parent.send(new Graft(branch.source, branch.edge, from));
      branch.renewedAt = now;
    }
  }

  private void prune(Branch branch) {
    if (branch.parent != null) {
      branch.parent.send(new Prune(branch.source, branch.edge));
      branch.parent = null;
    }
  }

  /** Returns how long the parent has to bring what others hold. */
  private long patience(Branch branch) {
    return branch.parent == null
        ? 0
        : Math.max(out.beat(), out.context.peerStates().timeout(branch.parent.to()).toNanos());
  }

  private @Nullable Branch linkTo(Peer peer, Source source, long edge) {
    Branch branch = branches.get(source);
    return branch != null
            && branch.parent != null
            && branch.parent.to().equals(peer)
            && branch.edge == edge
        ? branch
        : null;
  }
}
