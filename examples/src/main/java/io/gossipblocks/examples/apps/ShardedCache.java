package io.gossipblocks.examples.apps;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.dht.Symphony;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.UnaryOperator;

/**
 * A read-through cache in which only a key's owner loads and keeps its value. Entries never expire;
 * where they should, put a bounded cache in the place of the map.
 */
public final class ShardedCache {
  private final Map<String, String> shard = new ConcurrentHashMap<>();
  private final DhtRouter router;
  private final KeyService<String, String> owners;

  /** The loader runs off the protocol thread, so it may block on a database. */
  public ShardedCache(Node node, PeerSampler peers, UnaryOperator<String> loader) {
    router = node.install(Symphony.over(peers));
    owners =
        router.serve(
            "cache",
            Codec.utf8(),
            Codec.utf8(),
            (key, name) -> shard.computeIfAbsent(name, loader));
    router.onRangeChange(this::keepOnly);
  }

  /** Completes once this node is on the ring. Reads before that wait, up to their deadline. */
  public CompletableFuture<Void> ready() {
    return router.ready();
  }

  /** Asks the owner. A {@link Key} is only a hash, so the name travels as the question. */
  public CompletableFuture<String> get(String name) {
    return owners.ask(Key.of(name), name);
  }

  /** Returns how many entries this node keeps. */
  public int localEntries() {
    return shard.size();
  }

  private void keepOnly(List<KeyRange> owned) {
    shard.keySet().removeIf(name -> owned.stream().noneMatch(arc -> arc.contains(Key.of(name))));
  }
}
