package io.gossipblocks.examples.node;

import io.gossipblocks.api.Timing;
import io.gossipblocks.api.Transport;
import io.gossipblocks.examples.input.BadInput;
import io.gossipblocks.netty.TcpTransport;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.NatTraversal;
import io.gossipblocks.runtime.UdpTransport;
import io.gossipblocks.store.DataDirectory;
import io.gossipblocks.store.Storage;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;

/** Starts one real node from its flags, and serves its standard input until it leaves. */
@Command(
    name = "node",
    description = "One real node with every block, driven by lines on standard input.",
    footer = {
      "%nEach of these lines gets one line of JSON in reply:",
      "  " + Console.USAGE,
      "%nExample: examples/run node --bind 127.0.0.1:7946 --value 1",
      "         examples/run node --join 127.0.0.1:7946 --value 3"
    })
public final class NodeCommand implements Callable<Integer> {
  /** How long a leaving node may take to hand its keys over. */
  private static final Duration GRACE = Duration.ofSeconds(5);

  enum Kind {
    UDP,
    TCP
  }

  @Option(
      names = "--bind",
      paramLabel = "HOST:PORT",
      description = "Where to listen; port 0 picks one.")
  private String bind = "127.0.0.1:0";

  @Option(
      names = "--advertise",
      paramLabel = "HOST:PORT",
      description = "What peers dial, if not that.")
  private @Nullable String advertise;

  @Option(
      names = "--join",
      paramLabel = "HOST:PORT",
      showDefaultValue = Visibility.NEVER,
      description = "A seed. Repeatable.")
  private List<String> seeds = new ArrayList<>();

  @Option(names = "--value", paramLabel = "X", description = "This node's part of the average.")
  private double value;

  @Option(
      names = "--tag",
      paramLabel = "KEY=VALUE",
      showDefaultValue = Visibility.NEVER,
      description = "A tag in the member list. Repeatable.")
  private Map<String, String> tags = new LinkedHashMap<>();

  @Option(
      names = "--cycle",
      paramLabel = "TIME",
      defaultValue = "100ms",
      description = "The period of gossip, the same on all nodes.")
  private Duration cycle = Duration.ZERO;

  @Option(names = "--cluster", paramLabel = "NAME", description = "Other clusters are ignored.")
  private String cluster = "default";

  @Option(
      names = "--key-file",
      paramLabel = "FILE",
      description =
          "Base64 keys of 32 bytes, one a line; the first seals. Read again when it changes.")
  private @Nullable Path keyFile;

  @Option(names = "--insecure", description = "Run beyond loopback without keys.")
  private boolean insecure;

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description = "Keep the id and the stored keys there.")
  private @Nullable Path dataDir;

  @Option(
      names = "--transport",
      paramLabel = "udp|tcp",
      defaultValue = "udp",
      description = "The same on all nodes.")
  private Kind kind = Kind.UDP;

  @Option(
      names = "--max-datagram",
      paramLabel = "BYTES",
      description = "The largest UDP datagram to send, for a path with a small MTU.")
  private @Nullable Integer maxDatagram;

  @Option(
      names = "--nat-traversal",
      paramLabel = "HOW",
      defaultValue = "automatic",
      description = "Of NATs: automatic, no-relaying, undialable or off.")
  private String traversal = "";

  @Override
  public Integer call() throws InterruptedException {
    BadInput.require(Double.isFinite(value), "--value must be a finite number, but is " + value);
    GossipNode.Builder builder = builder();
    Storage storage = storage(builder);
    GossipNode node = start(builder);
    Console console = new Console(node, install(node, storage), System.out);

    Runtime runtime = Runtime.getRuntime();
    Thread onSignal =
        new Thread(
            () -> {
              node.close(GRACE);
              runtime.halt(0); // A stop that was asked for is no failure.
            });
    runtime.addShutdownHook(onSignal);
    try {
      if (!console.serve(System.in)) {
        new CountDownLatch(1).await(); // The input has ended, and only a signal stops the node.
      }
    } catch (RuntimeException | Error e) {
      runtime.removeShutdownHook(onSignal);
      throw e;
    }
    node.close(GRACE);
    return 0;
  }

  private Blocks install(GossipNode node, @Nullable Storage storage) {
    try {
      return new Blocks(node, value, storage, tags);
    } catch (RuntimeException e) {
      node.halt();
      throw e;
    }
  }

  private GossipNode.Builder builder() {
    Transport transport = transport();
    GossipNode.Builder builder =
        GossipNode.builder()
            .cluster(cluster)
            .transport(transport)
            .seeds(seeds)
            .natTraversal(natTraversal())
            .timing(Timing.lan().cycle(cycle));
    if (keyFile != null) {
      return builder.keys(KeyFile.watch(keyFile));
    }
    BadInput.require(
        insecure || transport.isProtected(),
        "--bind "
            + bind
            + " is open to strangers; pass --key-file, or --insecure to run without keys");
    return insecure ? builder.insecure() : builder;
  }

  private NatTraversal natTraversal() {
    return switch (traversal) {
      case "automatic" -> NatTraversal.automatic();
      case "no-relaying" -> NatTraversal.relayingAtMost(0);
      case "undialable" -> NatTraversal.undialable();
      case "off" -> NatTraversal.off();
      default ->
          throw new BadInput(
              "--nat-traversal must be automatic, no-relaying, undialable or off, but is '"
                  + traversal
                  + "'");
    };
  }

  private Transport transport() {
    if (kind == Kind.TCP) {
      BadInput.require(maxDatagram == null, "--max-datagram is for --transport udp");
      TcpTransport tcp = TcpTransport.bind(bind);
      return advertise == null ? tcp : tcp.advertise(advertise);
    }
    UdpTransport udp = UdpTransport.bind(bind);
    if (maxDatagram != null) {
      udp = udp.maxDatagramBytes(maxDatagram);
    }
    return advertise == null ? udp : udp.advertise(advertise);
  }

  /** Opens the directory, if any. A node with one returns under its old id, to its old keys. */
  private @Nullable Storage storage(GossipNode.Builder builder) {
    if (dataDir == null) {
      return null;
    }
    try {
      DataDirectory directory = DataDirectory.open(dataDir);
      builder.identity(directory.nodeId(), directory.incarnation());
      return directory;
    } catch (IOException e) {
      throw new BadInput("--data-dir " + dataDir + ": " + BadInput.reason(e));
    }
  }

  private static GossipNode start(GossipNode.Builder builder) {
    try {
      return builder.start();
    } catch (IllegalStateException e) {
      throw new BadInput(String.valueOf(e.getMessage()));
    }
  }
}
