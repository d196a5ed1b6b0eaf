package io.gossipblocks.dht.internal.routing;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message.TableMessage;
import io.gossipblocks.dht.internal.message.RoutedRequest;
import io.gossipblocks.dht.internal.neighbours.Stabilisation;
import io.gossipblocks.dht.internal.neighbours.Suspects;
import io.gossipblocks.dht.internal.ring.Neighbourhood;
import io.gossipblocks.dht.internal.ring.VirtualNode;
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
    public final ProtocolContext context;
    public final VirtualNode self;
    public final Calls calls;
    public final Suspects suspects;
    final Stabilisation stabilisation;
    public final Forwarding forwarding;
    public final Lookups lookups;

    public Site(
        ProtocolContext context,
        int index,
        Calls calls,
        Suspects suspects,
        Stabilisation stabilisation,
        Forwarding forwarding,
        Lookups lookups) {
      this.context = context;
      this.self = new VirtualNode(context.self(), index);
      this.calls = calls;
      this.suspects = suspects;
      this.stabilisation = stabilisation;
      this.forwarding = forwarding;
      this.lookups = lookups;
    }

    public Neighbourhood neighbourhood() {
      return stabilisation.ring().at(self.index());
    }

    /** Counts a link as part of the first filling of a table, or as upkeep. */
    public void countNewLink(boolean joining) {
      context.counter(joining ? "dht.links-joined" : "dht.links-made").increment();
    }
  }

  /** Replaced and never changed, so that any thread may read it. */
  public volatile List<Link> links = List.of();

  protected LongLinks() {}

  /** Returns how far a position is from a key, unsigned. Every greedy hop lowers it. */
  public abstract long distance(long position, long key);

  /** Adds and drops links. Runs each cycle in which the position's neighbourhood is settled. */
  public abstract void maintain(Neighbourhood neighbourhood, long longestJump);

  /** Checks the next link. The tables of a node take turns, one a cycle. */
  public abstract void probe();

  /** Drops the links to a node that is dead or has left. */
  public abstract void remove(Peer peer);

  /** Hears of a node that T-Man has met. */
  public void met(Peer peer) {}

  /** Returns the links that T-Man should pass on to a partner. */
  public List<Peer> usefulTo(Peer partner) {
    return List.of();
  }

  /** Returns whether this table takes the link that a request asks for, which ends the request. */
  public boolean accept(RoutedRequest request, boolean nearest) {
    return false;
  }

  public void receive(Peer from, TableMessage message) {}
}
