package recipes;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Members;
import io.gossipblocks.api.Timing;
import io.gossipblocks.membership.HashRing;
import io.gossipblocks.membership.Membership;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;

/** Keys on disk, with a copy in each of three zones: one zone can fail, and all can restart. */
public final class ZonedStore implements AutoCloseable {
  private final GossipNode node;
  private final Members members;
  private final KeyValueStore<String> orders;

  ZonedStore(String zone, Path directory, String... seeds) throws IOException {
    DataDirectory data = DataDirectory.open(directory); // The node closes it.
    node =
        GossipNode.builder()
            .identity(data.nodeId(), data.incarnation()) // The same place on the ring each time.
            .transport(UdpTransport.bind("127.0.0.1:0"))
            .timing(Timing.local())
            .seeds(seeds)
            .start();
    members = node.install(Membership.over(node.install(Newscast.create())).tag("zone", zone));
    DhtRouter ring = node.install(HashRing.over(members).spreadOver("zone"));
    orders = node.install(ReplicatedStore.over(ring).storage(data)).withCodec(Codec.utf8());
  }

  /**
   * Stops for a restart. A node that goes for good leaves out setWillReturn, and hands its keys on.
   */
  @Override
  public void close() {
    members.setWillReturn(true);
    node.close();
  }

  /** Writes before and during the loss of a zone, restarts all, and reads through that zone. */
  public static void main(String[] args) throws IOException {
    Path disks = Path.of("target", "zoned-store");
    try (var a = new ZonedStore("a", disks.resolve("a"));
        var b = new ZonedStore("b", disks.resolve("b"), a.address());
        var c = new ZonedStore("c", disks.resolve("c"), a.address())) {
      Stream.of(a, b, c).forEach(store -> store.orders.ready().join());
      a.orders.put("order/1", "tea").join();
      c.node.halt(); // As in a power cut.
      b.orders.put("order/2", "coffee").join();
      System.out.println("without zone c: " + b.orders.get("order/1").join().orElseThrow());
    }
    try (var a = new ZonedStore("a", disks.resolve("a"));
        var b = new ZonedStore("b", disks.resolve("b"), a.address());
        var c = new ZonedStore("c", disks.resolve("c"), a.address())) {
      Stream.of(a, b, c).forEach(store -> store.orders.ready().join());
      System.out.println("after a restart: " + c.orders.get("order/2").join().orElseThrow());
    }
  }

  private String address() {
    return node.self().address().toString();
  }
}
