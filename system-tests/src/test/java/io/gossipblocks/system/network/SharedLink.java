package io.gossipblocks.system.network;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Transport;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The two ends of a narrow link, for {@code network-faults shaped}, which runs this file as it is.
 * On one side a node leaves while a TCP flow runs beside it. On the other its heirs and the flow's
 * reader count what each of them got meanwhile.
 */
public final class SharedLink {
  private static final int PORT = 7946;
  private static final int HEIRS = 3;
  private static final int VALUE_BYTES = 1000;
  private static final int PUTS_AT_ONCE = 16;
  private static final long HEAD_START_MILLIS = 4000;
  private static final Duration GRACE = Duration.ofSeconds(60);

  /** The counters that rise when a block takes a peer for silent or dead. */
  private static final String SUSPICION = ".*(silent-partners|suspected|lost|dead).*";

  private final GossipNode node;
  private final DhtRouter router;
  private final KeyValueStore<byte[]> store;

  /** The ids cut the ring in quarters, so that the leaver holds half of the keys. */
  private SharedLink(int place, Transport transport, String seed) {
    node =
        GossipNode.builder()
            .transport(transport)
            .seeds(seed + ":" + PORT)
            .identity((long) place << 62, 0)
            .insecure()
            .start();
    router = node.install(Symphony.over(node.install(Newscast.create())));
    store = node.install(ReplicatedStore.over(router).copies(2));
  }

  /** Takes {@code leaver HERE}, or {@code heirs HERE LEAVER KEYS}. */
  public static void main(String[] args) throws Exception {
    boolean passed =
        args[0].equals("leaver")
            ? leave(args[1])
            : inherit(args[1], args[2], Integer.parseInt(args[3]));
    System.exit(passed ? 0 : 1);
  }

  private static boolean leave(String here) throws Exception {
    SharedLink leaver = new SharedLink(0, UdpTransport.bind(here + ":" + PORT), here);
    try (ServerSocket server = new ServerSocket(PORT, 1, InetAddress.getByName(here));
        Socket flow = server.accept()) {
      Map<String, Long> before = suspicions(List.of(leaver));
      // Without a limit, the kernel would go on sending for seconds after the close.
      flow.setSoLinger(true, 0);
      OutputStream out = flow.getOutputStream();
      new Thread(() -> fill(out)).start();
      Thread.sleep(HEAD_START_MILLIS);
      leaver.node.close(GRACE);
      return suspectedNobody("the leaver", before, suspicions(List.of(leaver)));
    }
  }

  private static void fill(OutputStream out) {
    byte[] block = new byte[8192];
    try {
      while (true) {
        out.write(block);
      }
    } catch (IOException closed) {
      // That is how the flow ends.
    }
  }

  private static boolean inherit(String here, String leaver, int keys) throws Exception {
    AtomicLong handedOver = new AtomicLong();
    List<SharedLink> heirs = new ArrayList<>();
    for (int place = 1; place <= HEIRS; place++) {
      Transport udp = UdpTransport.bind(here + ":" + (PORT + place));
      heirs.add(new SharedLink(place, new Metered(udp, leaver + ":" + PORT, handedOver), leaver));
    }
    while (!heirs.stream().allMatch(SharedLink::isInPlace)) {
      Thread.sleep(100);
    }
    Thread.sleep(HEAD_START_MILLIS);
    for (int first = 0; first < keys; first += PUTS_AT_ONCE) {
      IntStream.range(first, Math.min(keys, first + PUTS_AT_ONCE))
          .mapToObj(key -> heirs.get(0).store.put("key " + key, new byte[VALUE_BYTES]))
          .toList()
          .forEach(CompletableFuture::join);
    }

    Map<String, Long> before = suspicions(heirs);
    long began = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(HEAD_START_MILLIS);
    long tcp = 0;
    try (Socket flow = new Socket(leaver, PORT)) {
      InputStream in = flow.getInputStream();
      byte[] block = new byte[8192];
      for (int read = in.read(block); read >= 0; read = in.read(block)) {
        if (System.nanoTime() - began < 0) {
          handedOver.set(0);
        } else {
          tcp += read;
        }
      }
    } catch (IOException reset) {
      // The leaver has gone.
    }
    double seconds = (System.nanoTime() - began) / 1e9;
    long gossip = handedOver.get();
    double share = (double) gossip / (gossip + tcp);
    boolean trusted = suspectedNobody("the heirs", before, suspicions(heirs));
    Thread.sleep(1500); // The count of keys is renewed once a cycle.
    long copies = heirs.stream().mapToLong(heir -> heir.store.localKeys()).sum();
    System.out.printf(
        Locale.ROOT,
        "  in %.1f s the hand-over took %d kB and TCP %d kB: a share of %.2f%n"
            + "  the heirs hold %d of %d copies%n",
        seconds,
        gossip / 1000,
        tcp / 1000,
        share,
        copies,
        2 * keys);
    return share >= 0.25 && share <= 0.75 && trusted && copies >= 2L * keys;
  }

  private boolean isInPlace() {
    long id = node.self().id();
    return router.successor().filter(next -> next.id() == id + (1L << 62)).isPresent()
        && router.predecessor().filter(last -> last.id() == id - (1L << 62)).isPresent();
  }

  private static boolean suspectedNobody(
      String who, Map<String, Long> before, Map<String, Long> after) {
    boolean same = after.equals(before);
    System.out.println(
        "  " + who + (same ? " suspected nobody" : ": " + before + " became " + after));
    return same;
  }

  private static Map<String, Long> suspicions(List<SharedLink> members) {
    return members.stream()
        .flatMap(member -> member.node.counters().entrySet().stream())
        .filter(counter -> counter.getKey().matches(SUSPICION))
        .filter(counter -> counter.getValue() > 0)
        .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue, Long::sum, TreeMap::new));
  }

  /** Counts the bytes that arrive from one address. */
  private record Metered(Transport inner, String from, AtomicLong bytes) implements Transport {
    @Override
    public Address start(Receiver receiver) {
      return inner.start(
          (message, source) -> {
            bytes.addAndGet(Address.of(from).equals(source) ? message.length : 0);
            receiver.receive(message, source);
          });
    }

    @Override
    public boolean send(Address to, byte[] message) {
      return inner.send(to, message);
    }

    @Override
    public void close() {
      inner.close();
    }
  }
}
