package io.gossipblocks.sampling;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.sampling.internal.search.SearchHandle;
import io.gossipblocks.sampling.internal.search.SearchSettings;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Finds a node at which the application's predicate holds, by flooding or by random walkers. It
 * suits things that many nodes have, and needs no index; for one key among many, use a DHT.
 *
 * <pre>{@code
 * Searcher<String> files = node.install(Search.over(peers, Codec.utf8(), cached::contains));
 * files.walk("map.png").thenAccept(hit -> hit.ifPresent(h -> download(h.peer())));
 * }</pre>
 *
 * <p>An instance holds settings only, and is immutable.
 *
 * @param <Q> the type of the queries
 */
public final class Search<Q> implements Protocol<Searcher<Q>> {
  /** The largest encoded query. */
  public static final int MAX_QUERY_BYTES = 1024;

  private final PeerSampler peers;
  private final Codec<Q> codec;
  private final Predicate<? super Q> matches;

  private final SearchSettings settings;

  private Search(
      PeerSampler peers, Codec<Q> codec, Predicate<? super Q> matches, SearchSettings settings) {
    this.peers = Objects.requireNonNull(peers, "peers");
    this.codec = Objects.requireNonNull(codec, "codec");
    this.matches = Objects.requireNonNull(matches, "matches");

    this.settings = settings;
  }

  /**
   * Returns the default settings, over a sampler of the same node.
   *
   * @param matches says whether this node has what a query asks for. It runs on the protocol
   *     thread, so it must be quick; if it throws, that is counted and the node is no match
   */
  public static <Q> Search<Q> over(
      PeerSampler peers, Codec<Q> codec, Predicate<? super Q> matches) {
    return new Search<>(peers, codec, matches, new SearchSettings());
  }

  /**
   * Returns a copy whose floods go from each node to {@code fanout} peers, 1 to 128, for at most
   * {@code hops}, 1 to 32; 8 and 4 by default. A node lets no flood go further than its own would.
   */
  public Search<Q> flooding(int fanout, int hops) {
    Checks.range("fanout", fanout, 1, 128);
    Checks.range("a flood's hops", hops, 1, 32);
    return with(
        copy -> {
          copy.fanout = fanout;
          copy.floodHops = hops;
        });
  }

  /**
   * Returns a copy that sends this many walkers, 1 to 256, each for at most {@code hops}, 1 to
   * 4,096; 16 and 48 by default.
   */
  public Search<Q> walking(int walkers, int hops) {
    Checks.range("walkers", walkers, 1, 256);
    Checks.range("a walker's hops", hops, 1, SearchSettings.MAX_HOPS);
    return with(
        copy -> {
          copy.walkers = walkers;
          copy.walkHops = hops;
        });
  }

  /** Returns a copy with this name for its channel and counters; "search" by default. */
  public Search<Q> name(String name) {
    return with(copy -> copy.name = Checks.name("name", name));
  }

  @Override
  public Searcher<Q> start(ProtocolContext context) {
    return new SearchHandle<>(context, peers, settings, codec, matches);
  }

  private Search<Q> with(Consumer<SearchSettings> change) {
    return new Search<>(peers, codec, matches, settings.with(change));
  }
}
