package io.gossipblocks.benchmarks.storage;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.benchmarks.Probe;
import io.gossipblocks.benchmarks.Trial;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.Keyring;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.CompletionStage;

/**
 * Our store over UDP. "all-copies" waits for three copies and reads one, as Hazelcast does, and
 * "sealed" adds keys. "quorum" has the defaults of two and two, and "durable" adds the disk.
 */
final class GossipStores implements Stores {
  private final List<KeyValueStore<byte[]>> stores = new ArrayList<>();
  private final TreeMap<Long, DhtRouter> ring = new TreeMap<>(Long::compareUnsigned);

  GossipStores(String kind, int nodes) throws IOException {
    GossipNode.Builder builder = GossipNode.builder();
    if (kind.equals("sealed")) {
      builder.keys(Keyring.of(Keyring.generateKey()));
    }
    // The ring's shape moves the rates by a tenth, so every run has the same.
    Random ids = new Random(1);
    for (int i = 0; i < nodes; i++) {
      DataDirectory disk = kind.equals("durable") ? DataDirectory.open(Trial.scratch()) : null;
      builder.identity(ids.nextLong(), 1);
      GossipNode node = builder.transport(UdpTransport.bind("127.0.0.1:0")).start();
      if (i == 0) {
        builder.seeds(node.self().address().toString());
      }
      DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
      ring.put(node.self().id(), router);
      ReplicatedStore store = ReplicatedStore.over(router);
      if (kind.equals("all-copies") || kind.equals("sealed")) {
        store = store.writeQuorum(3).readQuorum(1);
      }
      stores.add(node.install(disk == null ? store : store.storage(disk)));
    }
    Probe.await("the ring", () -> ring.entrySet().stream().allMatch(this::knowsItsSuccessor));
    Probe.await("the stores", () -> stores.stream().allMatch(store -> store.ready().isDone()));
  }

  @Override
  public CompletionStage<?> put(int node, String key, byte[] value) {
    return stores.get(node).put(key, value);
  }

  @Override
  public CompletionStage<Boolean> get(int node, String key) {
    return stores.get(node).get(key).thenApply(Optional::isPresent);
  }

  private boolean knowsItsSuccessor(Map.Entry<Long, DhtRouter> node) {
    Long next = Optional.ofNullable(ring.higherKey(node.getKey())).orElseGet(ring::firstKey);
    return node.getValue().successor().map(Peer::id).equals(Optional.of(next));
  }
}
