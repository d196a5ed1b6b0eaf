package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.DoubleRange;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.special.Gamma;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutingModelTest {
  private static final double CHORD = 1 / Math.log(2);

  @ParameterizedTest
  @CsvSource({"1024,5.731,14.467,6.387", "16384,7.946,18.467,8.645", "131072,9.607,21.467,10.338"})
  void boundsMatchTheReferenceValues(long nodes, double poisson, double random, double even) {
    assertThat(RoutingModel.of(CHORD, 1).poissonBound(nodes, 3)).isCloseTo(poisson, within(6e-4));
    assertThat(RoutingModel.of(CHORD, 1).generalBound(nodes, 3)).isCloseTo(random, within(6e-4));
    assertThat(RoutingModel.of(CHORD, 0).generalBound(nodes, 3)).isCloseTo(even, within(6e-4));
  }

  @Property
  void thePoissonBoundAgreesWithCommonsMathAndInverts(
      @ForAll @DoubleRange(min = 0.2, max = 50) double lambda,
      @ForAll @IntRange(min = 100, max = 10_000_000) int nodes) {
    double progress = Gamma.digamma(lambda + 1) + Gamma.GAMMA;
    double length = Math.log(nodes) - (1 + 1 / 2.0 + 1 / 3.0) - 0.42;
    double hops =
        length / progress + (1.645 - Gamma.trigamma(1 + lambda)) / progress / progress + 1;

    assertThat(RoutingModel.of(lambda, 1).poissonBound(nodes, 4)).isCloseTo(hops, within(1e-4));
    assertThat(RoutingModel.lambdaFor(hops, nodes, 4)).isCloseTo(lambda, within(1e-3));
  }

  @Test
  void fingersAtPowersOfThreeHaveTheirDensityAndNoVariation() {
    Function<Long, Peer> at = id -> new Peer(id, 0, Address.of("a"));
    List<Peer> fingers =
        Stream.iterate(3L, arc -> 3 * arc).limit(30).map(arc -> at.apply(-7 + arc)).toList();

    RoutingModel model = RoutingModel.estimate(Map.of(at.apply(-7L), fingers)).orElseThrow();

    assertThat(model.lambda()).isCloseTo(1 / Math.log(3), within(1e-9));
    assertThat(model.variation()).isCloseTo(0, within(1e-9));
    assertThat(RoutingModel.estimate(Map.of(at.apply(-7L), fingers.subList(0, 2)))).isEmpty();
  }

  @Test
  void anImpossibleHopCountIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RoutingModel.lambdaFor(1, 1000, 4))
        .withMessageContaining("hops must be at least");
  }
}
