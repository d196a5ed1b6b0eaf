package io.gossipblocks.system.process;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.gossipblocks.system.Jvm;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.TreeSet;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

class ClusterTest extends Nodes {
  @Test
  void sixNodesAgreeAndAgreeAgainAfterTwoAreKilledTheSeedAmongThem() throws Exception {
    List<NodeProcess> nodes = new ArrayList<>(List.of(start("--value", 10)));
    for (int value = 20; value <= 60; value += 10) {
      nodes.add(start("--value", value, "--join", nodes.get(0).address()));
    }
    eventually(() -> assertAgreement(nodes, 35));
    nodes.get(0).obey("set 70");
    JsonNode fresh = nodes.get(5).obey("now average");
    assertThat(fresh.get("value").asDouble()).isEqualTo(45);
    assertThat(fresh.get("nodes").asInt()).isEqualTo(6);
    assertThat(nodes.get(1).obey("now count").get("value").asText()).isEqualTo("6");

    nodes.remove(0).kill();
    nodes.remove(0).kill();
    long killed = System.nanoTime();
    eventually(() -> assertAgreement(nodes, 45));
    System.out.printf("agreed again after %.1f s%n", (System.nanoTime() - killed) / 1e9);
  }

  /** Tagged because the demo has a time limit, which a busy machine may miss. */
  @Test
  @Tag("soak")
  void allThatTheDemoShowsIsRight() throws Exception {
    assertThat(Jvm.run(folder, Jvm.example(List.of())).succeeded())
        .contains("16 of 16 nodes say 16", "12 of 12 nodes say 12")
        .doesNotContain("WRONG");
  }

  private static void assertAgreement(List<NodeProcess> nodes, double average) throws Exception {
    TreeSet<String> ring = assertRing(nodes);
    for (NodeProcess node : nodes) {
      JsonNode status = node.obey("status");
      assertThat(status.get("size").asInt()).isEqualTo(nodes.size());
      assertThat(status.get("average").asDouble()).isCloseTo(average, within(1e-3));
    }
    for (int k = 0; k < 20; k++) {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(("key " + k).getBytes(UTF_8));
      String hash = HexFormat.of().formatHex(digest, 0, 8);
      for (NodeProcess node : nodes) {
        JsonNode found = node.obey("lookup key " + k);
        assertThat(found.get("key").asText()).isEqualTo(hash);
        assertThat(found.get("owner").asText())
            .isEqualTo(Objects.requireNonNullElse(ring.ceiling(hash), ring.first()));
      }
    }
  }
}
