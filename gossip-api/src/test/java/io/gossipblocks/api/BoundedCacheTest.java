package io.gossipblocks.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class BoundedCacheTest {
  private final List<String> forgotten = new ArrayList<>();
  private final BoundedCache<String, Integer> cache =
      new BoundedCache<>(2, Duration.ofNanos(10), (key, value) -> forgotten.add(key));

  @Test
  void theLeastRecentlyPutMakesRoom() {
    cache.put("a", 1, 0);
    cache.put("b", 2, 1);
    assertThat(cache.put("a", 3, 2)).isFalse();
    assertThat(cache.put("c", 4, 3)).isTrue();

    assertThat(forgotten).containsExactly("b");
    assertThat(cache.get("a", 3)).isEqualTo(3);
  }

  @Test
  void anEntryLastsExactlyItsLifetime() {
    cache.put("a", 1, 5);

    assertThat(cache.contains("a", 14)).isTrue();
    assertThat(cache.contains("a", 15)).isFalse();
    assertThat(cache.size(15)).isZero();
    assertThat(forgotten).containsExactly("a");
  }

  @Test
  void negativeBoundsAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new BoundedCache<>(-1, Duration.ofSeconds(1)))
        .withMessageContaining("capacity");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new BoundedCache<>(1, Duration.ofSeconds(-1)))
        .withMessageContaining("lifetime");
  }
}
