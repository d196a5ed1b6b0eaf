package io.gossipblocks.system.process;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.gossipblocks.runtime.Keyring;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

class StrangersTest extends Nodes {
  @Test
  void aWrongKeyNoKeyOrAnotherClusterLearnsAndChangesNothingUntilTheKeyFileIsPutRight()
      throws Exception {
    Path key = keyFile("key");
    Path wrongKey = keyFile("wrong");
    NodeProcess seed = start("--key-file", key, "--value", 1);
    String at = seed.address();
    NodeProcess member = start("--key-file", key, "--value", 3, "--join", at);
    List<NodeProcess> strangers =
        List.of(
            start("--key-file", wrongKey, "--value", 100, "--join", at),
            start("--value", 100, "--join", at),
            start("--key-file", key, "--cluster", "other", "--value", 100, "--join", at));

    for (NodeProcess stranger : strangers) {
      eventually(() -> assertThat(stranger.log()).containsOnlyOnce("peers do not answer"));
    }
    eventually(() -> assertThat(seed.log().lines()).hasSize(strangers.size()));
    // Only an epoch that began after the strangers had knocked can find this average.
    member.obey("set 5");
    eventually(
        () -> assertThat(seed.obey("status").get("average").asDouble()).isBetween(2.99, 3.01));
    JsonNode status = seed.obey("status");
    assertThat(status.get("size").asInt()).isEqualTo(2);
    assertThat(status.get("peers")).map(JsonNode::asText).containsExactly(member.address());
    for (NodeProcess stranger : strangers) {
      assertThat(stranger.obey("status").get("peers")).isEmpty();
      assertThat(seed.log()).containsOnlyOnce(stranger.address());
    }

    Files.write(wrongKey, Files.readAllBytes(key));
    eventually(() -> assertRing(List.of(seed, member, strangers.get(0))));
  }

  private Path keyFile(String name) throws IOException {
    return Files.write(folder.resolve(name), Base64.getEncoder().encode(Keyring.generateKey()));
  }
}
