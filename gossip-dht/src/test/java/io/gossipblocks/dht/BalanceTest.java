package io.gossipblocks.dht;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Key;
import java.util.function.IntToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BalanceTest {
  private static long warnings(int nodes, IntToLongFunction id) {
    Cluster cluster = new Cluster(Cluster.simulator(1, false), 0, Kind.SYMPHONY);
    for (int i = 1; i <= nodes; i++) {
      cluster.sim.newNode().id(id.applyAsLong(i)).start();
    }
    cluster.sim.runCycles(60);
    assertThat(cluster.isRing()).isTrue();
    return cluster.total("dht.uneven-ring");
  }

  @ParameterizedTest
  @ValueSource(ints = {2, 3, 10})
  void everyNodeOfARingOfOrdinalsWarnsOnce(int nodes) {
    assertThat(warnings(nodes, i -> i)).isEqualTo(nodes);
  }

  @Test
  void theNodeThatOwnsNearlyAllWarnsOfIdsThatAreFarApartButBunched() {
    assertThat(warnings(10, i -> (long) i << 50)).isOne();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 10, 100})
  void idsFromNamesRaiseNoWarning(int nodes) {
    assertThat(warnings(nodes, i -> Key.of("shop-" + i).value())).isZero();
  }
}
