package io.gossipblocks.system.process;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SayTest extends Nodes {
  @ParameterizedTest
  @CsvSource({"udp, 60000, 6\\d{4}", "tcp, 1000000, 10\\d{5}"})
  void aLargeTextIsHeardByAllAndTwiceThatIsRefusedWithTheLimit(
      String transport, int bytes, String limit) throws Exception {
    NodeProcess seed = start("--transport", transport);
    NodeProcess other = start("--transport", transport, "--join", seed.address());
    eventually(() -> assertRing(List.of(seed, other)));

    String text = "é\"\\ 👋 ".repeat(bytes / 10);
    other.obey("say " + text);
    for (NodeProcess node : List.of(seed, other)) {
      JsonNode heard = node.heard();
      assertThat(heard.get("from").asText()).isEqualTo(other.id());
      assertThat(heard.get("text").asText().equals(text)).as("the text is whole").isTrue();
    }
    assertThat(other.ask("say " + text + text).get("error").asText())
        .containsPattern("\\b" + limit + "\\b");
  }
}
