package io.gossipblocks.aggregation.internal.epoch;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.aggregation.internal.mass.Inputs;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class InputsTest {
  @Property(tries = 10)
  void inputsHoldWhatAMapWould(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Map<String, Double> expected = new HashMap<>();
    Inputs inputs = Inputs.NONE;
    for (int step = 0; step < 100; step++) {
      String name = "n" + random.nextInt(6);
      expected.put(name, random.nextBoolean() ? Double.valueOf(step) : null);
      inputs = inputs.with(name, expected.get(name));
      for (int i = 0; i < 6; i++) {
        assertThat(inputs.get("n" + i)).isEqualTo(expected.get("n" + i));
      }
    }
  }
}
