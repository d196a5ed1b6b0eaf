package io.gossipblocks.compatibility.program;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletionException;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A node with a durable store. It takes its directory, its address and any seeds. It prints its
 * address, its id and how many keys that start with "early" were on its disk, and then answers each
 * line of its input with one.
 */
public final class StoreNode {
  private StoreNode() {}

  public static void main(String[] arguments) {
    List<String> seeds = List.of(arguments).subList(2, arguments.length);
    Nodes.run(() -> run(Path.of(arguments[0]), arguments[1], seeds));
  }

  private static void run(Path directory, String address, List<String> seeds) throws IOException {
    // Counted before it joins, since its peers would soon make up for what an upgrade has lost.
    AtomicInteger early = new AtomicInteger();
    try (DataDirectory data = DataDirectory.open(directory)) {
      data.load((key, record) -> early.addAndGet(key.startsWith("early") ? 1 : 0));
    }
    DataDirectory data = DataDirectory.open(directory);
    GossipNode node =
        Nodes.sealed(UdpTransport.bind(address), seeds)
            .identity(data.nodeId(), data.incarnation())
            .start();
    DhtRouter router = node.install(Symphony.over(node.install(Newscast.create())));
    KeyValueStore<String> store =
        node.install(ReplicatedStore.over(router).storage(data)).withCodec(Codec.utf8());
    System.out.println(node.self().address() + " " + node.self().hexId() + " " + early);

    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      String[] words = line.split(" ", -1);
      String answer = "ok";
      try {
        switch (words[0]) {
          case "put" -> store.put(words[1], words[2]).join();
          case "delete" -> store.delete(words[1]).join();
          case "get" -> answer = store.get(words[1]).join().orElse("absent");
          case "ready" -> store.ready().join();
          case "links" -> answer = String.valueOf(router.shortLinks().size());
          case "keys" -> answer = String.valueOf(store.localKeys());
          case "close" -> node.close();
          default -> throw new IllegalArgumentException("no such command: " + line);
        }
      } catch (CompletionException e) {
        answer = "failed: " + e.getMessage();
      }
      System.out.println(answer);
    }
  }
}
