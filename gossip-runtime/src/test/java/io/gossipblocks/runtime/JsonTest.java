package io.gossipblocks.runtime;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.fasterxml.jackson.annotation.JsonTypeInfo;
import io.gossipblocks.api.Codec;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class JsonTest {
  record Zone(String name, double x) {}

  record Anything(@JsonTypeInfo(use = JsonTypeInfo.Id.CLASS) Object value) {}

  private final Codec<Zone> codec = Json.codec(Zone.class);

  @Property
  void valuesComeBack(@ForAll String name, @ForAll double x) {
    Codec<List<Zone>> lists = Json.listCodec(Zone.class);
    List<Zone> zones = List.of(new Zone(name, x));

    assertThat(lists.decode(lists.encode(zones))).isEqualTo(zones);
  }

  @Test
  void aNewerVersionsPropertyIsSkipped() {
    assertThat(codec.decode("{\"name\":\"a\",\"x\":1,\"y\":2}".getBytes(UTF_8)))
        .isEqualTo(new Zone("a", 1));
  }

  @Test
  void whatIsNotOneValueIsRefusedWithTheType() {
    for (String json : List.of("", "null", "{}{}", "[1]")) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> codec.decode(json.getBytes(UTF_8)))
          .withMessageContaining("Zone");
    }
  }

  @Test
  void aPeerCannotNameAClass() {
    byte[] json = "{\"value\":[\"java.util.ArrayList\",[]]}".getBytes(UTF_8);

    assertThatIllegalArgumentException()
        .isThrownBy(() -> Json.codec(Anything.class).decode(json))
        .withMessageContaining("denied");
  }
}
