package io.gossipblocks.compatibility.program;

import io.gossipblocks.api.Timing;
import io.gossipblocks.api.Transport;
import io.gossipblocks.runtime.GossipNode;
import io.gossipblocks.runtime.Keyring;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;

/** What the programs share. */
final class Nodes {
  /** Something to do, which may fail. */
  interface Step {
    void run() throws Exception;
  }

  private Nodes() {}

  /** Runs a program, and ends the JVM even if nodes are left. */
  @SuppressWarnings("CatchAndPrintStackTrace") // Standard error is the program's log.
  static void run(Step program) {
    try {
      program.run();
    } catch (Exception | Error e) {
      e.printStackTrace();
    } finally {
      Runtime.getRuntime().halt(0);
    }
  }

  static GossipNode.Builder sealed(Transport transport, List<String> seeds) {
    byte[] key = new byte[Keyring.KEY_BYTES];
    Arrays.fill(key, (byte) 7);
    return GossipNode.builder()
        .cluster("compatibility")
        .transport(transport)
        .seeds(seeds)
        .keys(Keyring.of(key))
        .timing(Timing.lan().cycle(Duration.ofMillis(150)));
  }
}
