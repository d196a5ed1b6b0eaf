package io.gossipblocks.dht;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.dht.internal.DhtNode;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.routing.LongLinks;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * The settings that {@link Symphony}, {@link Chord} and {@link PrefixTables} share. All three keep
 * the same ring, on which a key belongs to the first position at or after it; they differ in their
 * long links, and so in speed and upkeep. Immutable: each setting returns a copy.
 *
 * @param <D> the kind of DHT
 */
public abstract sealed class Dht<D extends Dht<D>> implements Protocol<DhtRouter>
    permits Symphony, Chord, PrefixTables {
  final DhtSettings settings;

  Dht(DhtSettings settings) {
    this.settings = settings;
  }

  abstract D with(DhtSettings changed);

  abstract LongLinks longLinks(LongLinks.Site site);

  /**
   * Names the ring, so that a node can be part of several. Nodes of one name must be of one kind.
   * The default is {@code symphony}, {@code chord} or {@code prefix}.
   */
  public D name(String name) {
    Checks.name("name", name, 64);
    return with(settings.with(copy -> copy.name = name));
  }

  /**
   * Sets how many of the nearest nodes are kept on each side of a position: from 2 to 16, and 4 by
   * default. Give all nodes the same. Each of a key's first {@code perSide} nodes can name them all
   * by {@link DhtRouter#lookupLocally}.
   */
  public D shortLinks(int perSide) {
    Checks.range("shortLinks", perSide, 2, DhtSettings.MAX_SHORT_LINKS);
    return with(settings.with(copy -> copy.shortLinks = perSide));
  }

  /**
   * Gives this node several positions on the ring, which evens out the nodes' shares of the keys:
   * from 1, the default, to 128. Nodes may differ, and own keys in proportion. Each position has
   * links of its own, so memory and upkeep grow with the number.
   */
  public D virtualNodes(int positions) {
    Checks.range("virtualNodes", positions, 1, DhtSettings.MAX_POSITIONS);
    return with(settings.with(copy -> copy.positions = positions));
  }

  /**
   * Sets how long a suspected node may stay silent before its keys pass on, from 1 ms to a day.
   * Lookups of its keys wait meanwhile, so keep it well below the deadline. The default is the
   * longest of 2 s, two cycles and four of the timing's round trips.
   */
  public D patience(Duration patience) {
    Checks.period("patience", patience);
    return with(settings.with(copy -> copy.patience = patience));
  }

  /** Sets how long an operation may take, from 1 ms to a day. The default is the node's. */
  public D deadline(Duration deadline) {
    Checks.period("deadline", deadline);
    return with(settings.with(copy -> copy.deadline = deadline));
  }

  /**
   * Keeps this node off the ring until it {@linkplain DhtRouter#serve serves} all these names, so
   * that it owns no key for which it cannot answer. By default it joins when it is installed, and
   * has half a deadline from then to serve a name before questions for it fail.
   */
  public D joinWhenServing(String... names) {
    List<String> services =
        Stream.of(names).map(name -> Checks.name("a service's name", name)).toList();
    return with(settings.with(copy -> copy.services = services));
  }

  @Override
  public final DhtRouter start(ProtocolContext context) {
    return DhtNode.start(context, settings, this::longLinks);
  }
}
