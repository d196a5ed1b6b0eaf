package io.gossipblocks.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

class ValuesTest {
  @Test
  void anAddressKeepsItsExactText() {
    List<String> texts =
        List.of(
            "0.0.0.0:0",
            "255.255.255.255:65535",
            "1.2.3.4:65536",
            "01.2.3.4:5",
            "1.2.3.256:5",
            "1.2.3.4",
            "1.2.3.4:",
            "1.2.3.4:5x",
            "1.2.3.4:100000",
            "[::1]:7946",
            "topic/7");
    for (String text : texts) {
      byte[] bytes = new WireWriter().writeAddress(Address.of(text)).toByteArray();
      assertThat(new WireReader(bytes).readAddress()).hasToString(text).isEqualTo(Address.of(text));
    }
    assertThat(texts.stream().map(Address::of)).doesNotHaveDuplicates();
  }

  @Test
  void anAddressCannotBreakALogLineOrItsLengthByte() {
    assertThat(Address.of("a".repeat(255))).isNotEqualTo(Address.of("a"));
    for (String text : List.of("", "a\nb", "a".repeat(256), "é".repeat(128))) {
      assertThatIllegalArgumentException().isThrownBy(() -> Address.of(text));
    }
  }

  @Test
  void aKeyIsTheStartOfSha256() {
    assertThat(Key.of("abc")).hasToString("ba7816bf8f01cfea").isGreaterThan(new Key(1));
  }

  @Test
  void aRangeExcludesItsStartAndMayWrap() {
    KeyRange wrapping = new KeyRange(new Key(-2), new Key(1));
    KeyRange whole = new KeyRange(new Key(5), new Key(5));

    assertThat(List.of(-2L, -1L, 0L, 1L, 2L))
        .filteredOn(key -> wrapping.contains(new Key(key)))
        .containsExactly(-1L, 0L, 1L);
    assertThat(List.of(4L, 5L, 6L)).allMatch(key -> whole.contains(new Key(key)));
    assertThat(whole.share()).isEqualTo(1);
    assertThat(new KeyRange(new Key(0), new Key(1L << 62)).share()).isEqualTo(0.25);
  }

  @Test
  void aShortCycleShortensTheRoundTripAndABadOneIsNamed() {
    assertThat(Timing.lan().cycle(Duration.ofMillis(100)).roundTrip()).hasMillis(50);
    assertThat(Timing.lan().cycle(Duration.ofSeconds(5)).roundTrip()).hasMillis(250);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Timing.lan().cycle(Duration.ZERO))
        .withMessage("cycle must be from 1 ms to 86400 s, but is 0 s");
  }
}
