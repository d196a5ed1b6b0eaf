package io.gossipblocks.dht.internal;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.dht.internal.Message.TableMessage;
import java.util.List;

/** The shortcuts of one position, which make lookups fast. They never make one wrong. */
public abstract class LongLinks {
  /** Makes the table of one position. */
  @FunctionalInterface
  public interface Kind {
    LongLinks at(Site site);
  }

  /** One position, and the parts of its node that a table works with. */
  public static final class Site {
    final ProtocolContext context;
    final Contact self;
    final Calls calls;
    final Suspects suspects;
    final ShortLinks shortLinks;
    final Forwarding forwarding;
    final Lookups lookups;

    Site(
        ProtocolContext context,
        int index,
        Calls calls,
        Suspects suspects,
        ShortLinks shortLinks,
        Forwarding forwarding,
        Lookups lookups) {
      this.context = context;
      this.self = new Contact(context.self(), index);
      this.calls = calls;
      this.suspects = suspects;
      this.shortLinks = shortLinks;
      this.forwarding = forwarding;
      this.lookups = lookups;
    }

    Neighbourhood neighbourhood() {
      return shortLinks.ring().at(self.index());
    }

    /** Counts a link as part of the first filling of a table, or as upkeep. */
    void countNewLink(boolean joining) {
      context.counter(joining ? "dht.links-joined" : "dht.links-made").increment();
    }
  }

  /** Replaced and never changed, so that any thread may read it. */
  volatile List<Link> links = List.of();

  LongLinks() {}

  /** Returns how far a position is from a key, unsigned. Every greedy hop lowers it. */
  abstract long distance(long position, long key);

  /** Adds and drops links. Runs each cycle in which the position's neighbourhood is settled. */
  abstract void maintain(Neighbourhood neighbourhood, long longestJump);

  /** Checks the next link. The tables of a node take turns, one a cycle. */
  abstract void probe();

  /** Drops the links to a node that is dead or has left. */
  abstract void remove(Peer peer);

  /** Hears of a node that T-Man has met. */
  void met(Peer peer) {}

  /** Returns the links that T-Man should pass on to a partner. */
  List<Peer> usefulTo(Peer partner) {
    return List.of();
  }

  /** Returns whether this table takes the link that an errand asks for, which ends the errand. */
  boolean accept(Errand errand, boolean nearest) {
    return false;
  }

  void receive(Peer from, TableMessage message) {}
}
