package io.gossipblocks.system.process;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** Starts node processes on loopback for a test, and kills those that outlive it. */
abstract class Nodes {
  /** Far more than anything takes, so that a busy machine fails no test. */
  static final Duration PATIENCE = Duration.ofSeconds(90);

  @TempDir Path folder;
  private final List<NodeProcess> all = new ArrayList<>();

  NodeProcess start(Object... flags) throws Exception {
    List<String> arguments = new ArrayList<>(List.of("node", "--cycle", "100ms"));
    for (Object flag : flags) {
      arguments.add(flag.toString());
    }
    NodeProcess node = new NodeProcess(folder.resolve(all.size() + ".log"), arguments);
    all.add(node);
    return node;
  }

  @AfterEach
  void killAll() throws InterruptedException {
    for (NodeProcess node : all) {
      node.kill();
    }
  }

  static void eventually(ThrowingRunnable assertions) {
    Awaitility.await().atMost(PATIENCE).pollInSameThread().untilAsserted(assertions);
  }

  /** Asserts that each node names its true neighbours, and returns the ids in ring order. */
  static TreeSet<String> assertRing(List<NodeProcess> nodes) throws Exception {
    TreeSet<String> ids = new TreeSet<>();
    for (NodeProcess node : nodes) {
      ids.add(node.id());
    }
    List<String> ring = List.copyOf(ids);
    for (NodeProcess node : nodes) {
      int at = ring.indexOf(node.id()) + ring.size();
      var status = node.obey("status");
      assertThat(status.get("successor").asText()).isEqualTo(ring.get((at + 1) % ring.size()));
      assertThat(status.get("predecessor").asText()).isEqualTo(ring.get((at - 1) % ring.size()));
    }
    return ids;
  }
}
