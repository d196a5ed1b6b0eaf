package io.gossipblocks.dht.internal.neighbours;

import io.gossipblocks.api.BoundedCache;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message;
import io.gossipblocks.dht.internal.message.Message.Ping;
import io.gossipblocks.dht.internal.message.Message.Pong;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.ring.Member;
import io.gossipblocks.dht.internal.ring.Neighbourhood;
import io.gossipblocks.dht.internal.ring.Ring;
import io.gossipblocks.dht.internal.ring.VirtualNode;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Chord's stabilisation, on both sides and for several neighbours. It keeps the short links: the
 * nearest nodes on either side of each position, which alone make lookups right. A node asks a link
 * who is near, and the question also tells the link of the asker.
 *
 * <p>A node becomes a link only by its own message, so hearsay never revives the dead. Every new
 * link is asked who else is near, and a neighbourhood settles when nobody knows of anyone nearer.
 * That one rule joins a node, closes a gap, and zips two rings together from where they touch.
 *
 * <p>Source: Stoica, Morris, Karger, Kaashoek and Balakrishnan, "Chord: A scalable peer-to-peer
 * lookup service for Internet applications" (2001), whose stabilize and notify are one ping here.
 */
public final class Stabilisation {
  private static final int ATTEMPTS = 3;
  private static final int MAX_SILENT = 256;
  private static final int MAX_QUESTIONS = 64;

  /** What the short links need from the rest of the node. */
  public interface Surroundings {
    /** Returns other nodes that one position knows of, which may be dead. */
    List<Member> acquaintances(int index);

    /** Returns whether a node without neighbours is a ring of one. */
    boolean mayStandAlone();

    /**
     * Returns whether T-Man is at work. Links wait for it, since it sorts at a fraction of the
     * cost.
     */
    boolean isSorting();

    void onRingChange();
  }

  private final ProtocolContext context;
  private final PeerSampler peers;
  private final Calls calls;
  private final Suspects suspects;
  private final Surroundings surroundings;

  /** The nodes that have lately gone or not answered, and whether each has said goodbye. */
  private final BoundedCache<Peer, Boolean> silent;

  private final List<Set<Peer>> questioned;
  private volatile Ring ring;
  private boolean samplerAsked;
  private boolean outlivedRing;
  private int turn;

  public Stabilisation(
      ProtocolContext context,
      DhtSettings settings,
      Calls calls,
      Suspects suspects,
      Surroundings surroundings) {
    this.context = context;
    this.peers = settings.peers;
    this.calls = calls;
    this.suspects = suspects;
    this.surroundings = surroundings;
    this.silent = new BoundedCache<>(MAX_SILENT, suspects.patience().multipliedBy(3));
    this.questioned =
        Stream.<Set<Peer>>generate(() -> new LinkedHashSet<>(2)).limit(settings.positions).toList();
    this.ring = Ring.unknown(new Member(context.self(), settings.positions), settings.shortLinks);
    this.turn = context.random().nextInt(1 << 16);
  }

  /** Any thread. */
  public Ring ring() {
    return ring;
  }

  /** Probes the links in turn: one a cycle for each neighbourhood's worth of them. */
  public void onCycle() {
    silent.expire(context.nanoTime());
    int positions = questioned.size();
    int worth = 2 * ring.at(0).after().capacity();
    for (int left = ring.members().size(); left > 0; left -= worth) {
      turn = (turn + 1) & Integer.MAX_VALUE;
      int index = turn % positions;
      List<Member> links = ring.at(index).members();
      suspects.check(links.get(turn / positions % links.size()).peer(), ping(index, null));
    }
    review();
  }

  /** Greets a node that may be of no ring at all, if it would be a neighbour. Nothing waits. */
  public void greet(Peer stranger) {
    for (int index = 0; index < questioned.size(); index++) {
      if (!entrants(index, List.of(new Member(stranger, 1))).isEmpty()) {
        calls.ask(stranger, 1, ping(index, null), () -> {}, () -> {});
        return;
      }
    }
  }

  /** Asks those of some rumoured nodes that would be neighbours. */
  public void introduce(List<Member> rumoured) {
    for (int index = 0; index < questioned.size(); index++) {
      introduce(index, rumoured);
    }
  }

  public void onPing(Peer from, Ping ping) {
    Member gone = ping.gone() == null ? null : ring.member(ping.gone());
    if (gone != null) {
      suspects.confirm(gone.peer());
    }
    List<Member> nearest = nearestTo(new VirtualNode(from, ping.index()));
    calls.send(from, new Pong(ping.id(), questioned.size(), nearest));
    admit(new Member(from, ping.positions()));
  }

  public void onPong(Peer from, Pong pong) {
    admit(new Member(from, pong.positions()));
    introduce(pong.nearest());
    calls.answered(pong.id());
  }

  /**
   * Drops a node, tells its neighbours, and asks them who comes next.
   *
   * @param left whether it said so itself. Otherwise it may be this node that is cut off.
   */
  public void remove(Peer peer, boolean left) {
    // A message that its goodbye overtook brings a leaver back, until it is found dead.
    boolean hasLeft = noteSilent(peer, left);
    Member known = ring.member(peer.id());
    if (known == null || !known.peer().equals(peer)) {
      return;
    }
    Ring before = ring;
    ring = before.without(peer.id());
    if (ring.members().isEmpty()) {
      // Others may live beyond the gap, so the sampler's view is asked before this node stands
      // alone.
      outlivedRing = hasLeft;
      samplerAsked = false;
      ring = ring.doubted();
    }
    for (int index = 0; index < questioned.size(); index++) {
      if (before.at(index).has(peer.id())) {
        questionAll(index, peer.id());
      }
    }
    review();
    surroundings.onRingChange();
  }

  /** Trusts nothing until the neighbours have answered again. */
  public void doubt() {
    ring = ring.doubted();
    for (int index = 0; index < questioned.size(); index++) {
      questionAll(index, null);
    }
    review();
  }

  /** Settles the neighbourhoods in which no question is open. */
  public void review() {
    boolean changed = false;
    for (int index = 0; index < questioned.size(); index++) {
      if (!ring.at(index).settled() && canSettle(index)) {
        ring = ring.settledAt(index);
        changed = true;
      }
    }
    if (changed) {
      samplerAsked &= !ring.isSettled();
      surroundings.onRingChange();
    }
  }

  private boolean noteSilent(Peer peer, boolean left) {
    boolean hasLeft =
        left || Objects.requireNonNullElse(silent.get(peer, context.nanoTime()), false);
    silent.put(peer, hasLeft, context.nanoTime());
    return hasLeft;
  }

  private boolean canSettle(int index) {
    if (!questioned.get(index).isEmpty()) {
      return false;
    }
    List<Member> links = ring.at(index).members();
    if ((links.isEmpty() && !outlivedRing && !surroundings.mayStandAlone())
        || links.stream().anyMatch(link -> suspects.contains(link.peer()))) {
      return false;
    }
    // The neighbours may know nobody beyond a wide gap, and a small ring may be only an island.
    introduce(index, surroundings.acquaintances(index));
    if (!samplerAsked && ring.at(index).trusted(true).isWholeRing()) {
      samplerAsked = true;
      introduce(peers.view().stream().map(peer -> new Member(peer, 1)).toList());
    }
    return questioned.get(index).isEmpty();
  }

  private void admit(Member member) {
    Member known = ring.member(member.id());
    if (surroundings.isSorting()
        || member.equals(known)
        || (known != null && known.peer().supersedes(member.peer()))) {
      return;
    }
    ring = ring.with(member);
    for (int index = 0; index < questioned.size(); index++) {
      if (ring.at(index).has(member.id())) {
        question(index, member.peer(), null);
      }
    }
    if (ring.member(member.id()) != null) {
      surroundings.onRingChange();
    }
  }

  private void introduce(int index, List<Member> rumoured) {
    long now = context.nanoTime();
    List<Member> plausible = new ArrayList<>(rumoured);
    plausible.removeIf(member -> silent.contains(member.peer(), now));
    for (Member entrant : entrants(index, plausible)) {
      if (questioned.get(index).size() < MAX_QUESTIONS) {
        question(index, entrant.peer(), null);
      }
    }
  }

  /** Returns the nodes that would enter a neighbourhood, or are later lives of its links. */
  private List<Member> entrants(int index, List<Member> nodes) {
    List<Member> entrants = new ArrayList<>(0);
    List<Member> strangers = new ArrayList<>(0);
    Neighbourhood present = ring.at(index);
    for (Member node : nodes) {
      Member known = ring.member(node.id());
      if (known == null && node.id() != context.self().id()) {
        strangers.add(node);
      } else if (known != null && node.peer().supersedes(known.peer()) && present.has(node.id())) {
        entrants.add(node);
      }
    }
    Neighbourhood possible = present.with(strangers);
    strangers.removeIf(stranger -> !possible.has(stranger.id()));
    entrants.addAll(strangers);
    return entrants;
  }

  private void questionAll(int index, @Nullable Long gone) {
    ring.at(index).members().forEach(link -> question(index, link.peer(), gone));
  }

  private void question(int index, Peer peer, @Nullable Long gone) {
    Set<Peer> open = questioned.get(index);
    Runnable close =
        () -> {
          open.remove(peer);
          review();
        };
    Runnable onSilence =
        () -> {
          noteSilent(peer, false);
          if (ring.member(peer.id()) != null) {
            suspects.suspect(peer);
          }
          close.run();
        };
    if (open.add(peer) && !calls.ask(peer, ATTEMPTS, ping(index, gone), close, onSilence)) {
      open.remove(peer);
    }
  }

  private LongFunction<Message> ping(int index, @Nullable Long gone) {
    return id -> new Ping(id, questioned.size(), index, gone);
  }

  /** Ranks the known nodes for another's position. Long links matter only to one from afar. */
  private List<Member> nearestTo(VirtualNode asker) {
    long position = asker.position();
    List<Member> known = new ArrayList<>(ring.members());
    if (ring.member(asker.peer().id()) == null) {
      known.addAll(surroundings.acquaintances(ring.self().firstFrom(position, true).index()));
    }
    known.removeIf(each -> each.id() == asker.peer().id() || suspects.contains(each.peer()));
    int perSide = ring.at(0).after().capacity();
    return List.copyOf(new Neighbourhood(position, perSide).with(known).members());
  }
}
