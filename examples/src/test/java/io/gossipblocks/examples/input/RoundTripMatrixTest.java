package io.gossipblocks.examples.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RoundTripMatrixTest extends Samples {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "0\t1.5\n2\t0\n",
        "# ms\n0 1,5\n2,0 0\n",
        "Round trips\n0;1,5\n2;0\n",
        "Oslo,Rome\n0,1.5\n2,0\n",
        ",Oslo,Rome\nOslo,0,1.5\nRome,2,0\n",
        "Oslo,0,1.5\nRome,2,0\n",
        ",0,1\n0,0,1.5\n1,2,0\n",
        "site,a,b\n1,0,1.5\n2,2,0\n",
      })
  void everyOrdinaryFormGivesTheSameMatrix(String text) {
    assertThat(files.roundTrips(file(text))).isDeepEqualTo(new double[][] {{0, 1.5}, {2, 0}});
  }

  @Test
  void aMatrixMustBeSquareAndWithoutNegatives() {
    assertThatThrownBy(() -> files.roundTrips(file("0 1 2\n1 0\n2 1 0\n")))
        .hasMessageContaining("line 2: has 2 round trips");
    assertThatThrownBy(() -> files.roundTrips(file("0 1\n-1 0\n")))
        .hasMessageContaining("line 2: the round trip \"-1\" is negative");
  }

  @Test
  void theLimitAppliesToTheNumberAsTheWholeFileMeansIt() {
    assertThat(files.roundTrips(file("0;100000,001\n2,5;0\n"))[0][1]).isEqualTo(100_000.001);
    assertThatThrownBy(() -> files.roundTrips(file("0 1\n100000001 0\n")))
        .hasMessageContaining(
            "line 2: the round trip \"100000001\" is beyond the limit of 100000000");
  }
}
