package io.gossipblocks.api;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class RankingFunctionTest {
  private static final RankingFunction<Integer> RING = RankingFunction.ring(Integer::compare);
  private static final RankingFunction<Integer> LINE = RankingFunction.line(Integer::compare);

  private record Cell(int x, int y) {}

  @Test
  void aRingTakesEachSideInTurnHoweverFarItIs() {
    assertThat(ranked(RING, 10, List.of(13, 900, 11, 12, 500)))
        .containsExactly(11, 900, 12, 500, 13);
  }

  @Test
  void aLineDoesNotWrap() {
    assertThat(ranked(LINE, 10, List.of(13, 900, 11, 2, 500))).containsExactly(11, 2, 13, 500, 900);
    assertThat(ranked(LINE, 10, List.of(1, 3, 2))).containsExactly(3, 2, 1);
  }

  @Test
  void gridsWrapInNoneOneOrBothAxes() {
    Cell corner = new Cell(0, 0);
    Cell right = new Cell(9, 0);
    Cell below = new Cell(0, 7);
    Cell inside = new Cell(1, 1);
    List<Cell> all = List.of(below, right, inside);
    assertThat(ranked(RankingFunction.mesh(Cell::x, Cell::y), corner, all))
        .containsExactly(inside, below, right);
    assertThat(ranked(RankingFunction.tube(Cell::x, Cell::y, 10), corner, all))
        .containsExactly(right, inside, below);
    assertThat(ranked(RankingFunction.torus(Cell::x, Cell::y, 10, 8), corner, all))
        .containsExactly(below, right, inside);
  }

  @Test
  void aMeshDoesNotOverflow() {
    Cell far = new Cell(Integer.MAX_VALUE, 0);
    Cell near = new Cell(0, 0);
    Cell base = new Cell(Integer.MIN_VALUE, 0);
    assertThat(ranked(RankingFunction.mesh(Cell::x, Cell::y), base, List.of(far, near)))
        .containsExactly(near, far);
  }

  @Test
  void aDistanceOfNanIsTheFurthest() {
    RankingFunction<Double> ranking = RankingFunction.byDistance((a, b) -> b - a);
    assertThat(ranked(ranking, 0.0, List.of(Double.NaN, 1e300, 1.0)))
        .containsExactly(1.0, 1e300, Double.NaN);
  }

  @Test
  void badArgumentsAreNamed() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RankingFunction.torus(Cell::x, Cell::y, 5, 0))
        .withMessage("height must be at least 1, but is 0");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RankingFunction.binaryTree(Long::longValue).rank(1L, List.of(0L)))
        .withMessageContaining("heap index");
  }

  @Property
  void aTreePathIsAsLongAsClimbingToTheCommonAncestor(
      @ForAll @LongRange(min = 1) long from, @ForAll @LongRange(min = 1) long to) {
    int steps = 0;
    for (long a = from, b = to; a != b; steps++) {
      if (a > b) {
        a /= 2;
      } else {
        b /= 2;
      }
    }
    assertThat(Rankings.pathLength(from, to)).isEqualTo(steps);
  }

  @Property
  void rankingARankedListChangesNothingEvenWithTies(
      @ForAll @IntRange(max = 9) int base,
      @ForAll @Size(max = 30) List<@IntRange(max = 9) Integer> candidates) {
    RankingFunction<Integer> near = RankingFunction.byDistance((a, b) -> Math.abs(a - b));
    int[] unchanged = IntStream.range(0, candidates.size()).toArray();
    for (RankingFunction<Integer> ranking : List.of(RING, LINE, near)) {
      assertThat(ranking.rank(base, candidates)).containsExactlyInAnyOrder(unchanged);
      assertThat(ranking.rank(base, ranked(ranking, base, candidates))).isEqualTo(unchanged);
    }
    assertThat(ranked(near, base, candidates))
        .isSortedAccordingTo(Comparator.comparing(it -> Math.abs(it - base)));
  }

  private static <P> List<P> ranked(RankingFunction<P> ranking, P base, List<P> candidates) {
    return Arrays.stream(ranking.rank(base, candidates)).mapToObj(candidates::get).toList();
  }
}
