package io.gossipblocks.system.process;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;

class DurabilityTest extends Nodes {
  private static final int NODES = 5;
  private static final int WRITES = 200;

  /** More than a node writes before the kill, and few enough to wait in its input's pipe. */
  private static final int PENDING = 1500;

  @Test
  void everyAcknowledgedWriteOutlivesKillingAllNodesInTheMiddleOfWriting() throws Exception {
    List<NodeProcess> nodes = startAll();
    TreeSet<String> ids = assertRing(nodes);
    List<String> acknowledged = new ArrayList<>();
    for (int k = 0; k < WRITES; k++) {
      nodes.get(k % NODES).obey(put("k" + k));
      acknowledged.add("k" + k);
    }
    nodes.get(0).obey("put gone soon");
    nodes.get(1).obey("delete gone");

    for (int k = 0; k < PENDING; k++) {
      for (int n = 0; n < NODES; n++) {
        nodes.get(n).send(put(n + "/" + k));
      }
    }
    eventually(() -> assertThat(nodes).allMatch(node -> node.replies.size() >= 10));
    nodes.forEach(node -> node.process.toHandle().destroyForcibly());
    for (int n = 0; n < NODES; n++) {
      nodes.get(n).kill();
      List<JsonNode> replies = List.copyOf(nodes.get(n).replies);
      assertThat(replies).as("it was killed while writing").hasSizeLessThan(PENDING);
      for (int k = 0; k < replies.size(); k++) {
        if (!replies.get(k).has("error")) {
          acknowledged.add(n + "/" + k);
        }
      }
    }
    assertThat(acknowledged).hasSizeGreaterThan(WRITES);

    List<NodeProcess> restarted = startAll();
    assertThat(assertRing(restarted)).isEqualTo(ids);
    for (int k = 0; k < acknowledged.size(); k++) {
      String key = acknowledged.get(k);
      JsonNode reply = restarted.get((k + 1) % NODES).obey("get " + key);
      assertThat(reply.get("value").asText()).isEqualTo("value of " + key);
    }
    assertThat(restarted.get(2).obey("get gone").get("value").isNull()).isTrue();
  }

  private static String put(String key) {
    return "put " + key + " value of " + key;
  }

  /** Starts the nodes on their directories, and on ports that the system picks anew. */
  private List<NodeProcess> startAll() throws Exception {
    List<NodeProcess> nodes = new ArrayList<>(List.of(start("--data-dir", folder.resolve("0"))));
    for (int n = 1; n < NODES; n++) {
      nodes.add(start("--data-dir", folder.resolve("" + n), "--join", nodes.get(0).address()));
    }
    eventually(() -> assertRing(nodes));
    return nodes;
  }
}
