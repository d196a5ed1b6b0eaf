package io.gossipblocks.overlay;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import java.util.List;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import org.apache.commons.math3.stat.correlation.PearsonsCorrelation;
import org.junit.jupiter.api.Test;

class PreferencesTest {
  private final Preferences mine = Preferences.of(Map.of("a", 3, "b", 4));
  private final Preferences theirs = Preferences.of(Map.of("b", 2, "c", 1, "d", 2));

  @Test
  void cosineAndJaccardCountWhatOnlyOneHasRated() {
    assertThat(Similarity.cosine().between(mine, theirs)).isCloseTo(8.0 / 15, within(1e-12));
    assertThat(Similarity.jaccard().between(theirs, mine)).isEqualTo(0.25);
  }

  @Test
  void noRatingsOrEqualRatingsAreSimilarToNobody() {
    Preferences flat = Preferences.of(Map.of("a", 0.1, "b", 0.1, "c", 0.1));
    assertThat(Similarity.pearson().between(flat, flat)).isZero();
    assertThat(Similarity.cosine().between(mine, Preferences.none())).isZero();
    assertThat(Similarity.jaccard().between(Preferences.none(), Preferences.none())).isZero();
  }

  @Property
  void pearsonOverTheSameItemsIsTheCorrelation(
      @ForAll @Size(6) List<@IntRange(min = 1, max = 5) Integer> first,
      @ForAll @Size(6) List<@IntRange(min = 1, max = 5) Integer> second) {
    double correlation = new PearsonsCorrelation().correlation(vector(first), vector(second));
    assertThat(Similarity.pearson().between(rate(first), rate(second)))
        .isCloseTo(Double.isNaN(correlation) ? 0 : correlation, within(1e-9));
  }

  @Test
  void ratingAnItemAgainMakesItTheLatest() {
    Preferences rated = Preferences.none().with("a", 1).with("b", 2).with("c", 3).with("a", 5);
    assertThat(rated.latest(2).ratings()).containsExactly(Map.entry("c", 3.0), Map.entry("a", 5.0));
    assertThat(rated.without("c").mean()).isEqualTo(3.5);
  }

  @Test
  void badItemsAndRatingsAreRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> mine.with("x".repeat(129), 1))
        .withMessage("an item must be 1 to 128 bytes long, but is 129");
    assertThatIllegalArgumentException().isThrownBy(() -> mine.with("x", Double.NaN));
  }

  private static double[] vector(List<Integer> ratings) {
    return ratings.stream().mapToDouble(Integer::doubleValue).toArray();
  }

  private static Preferences rate(List<Integer> ratings) {
    Preferences rated = Preferences.none();
    for (int rating : ratings) {
      rated = rated.with("item " + rated.size(), rating);
    }
    return rated;
  }
}
