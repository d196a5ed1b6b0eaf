package io.gossipblocks.sampling.internal.broadcast;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class IdSetTest {
  @Property
  void itAgreesWithASetOfBitsForEachSource(@ForAll long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    IdSet set = new IdSet();
    List<BitSet> model = List.of(new BitSet(), new BitSet());
    for (int step = 0; step < 30; step++) {
      int origin = random.nextInt(2);
      int first = random.nextInt(40);
      int last = first + random.nextInt(8);
      BitSet bits = model.get(origin);
      bits.set(first, last + 1, random.nextInt(3) > 0);
      Range range = new Range(origin, 0, first, last);
      if (bits.get(first)) {
        set.add(range);
      } else {
        set.remove(range);
      }

      assertThat(
              set.missing(range.part(0, 49)).stream()
                  .flatMapToLong(gap -> LongStream.rangeClosed(gap.first(), gap.last()))
                  .toArray())
          .isEqualTo(LongStream.range(0, 50).filter(i -> !bits.get((int) i)).toArray());
      assertThat(set.highest(range.source())).isEqualTo(bits.length() - 1);
      assertThat((long) set.size()).isEqualTo(model.stream().mapToLong(IdSetTest::runs).sum());
    }
  }

  @Test
  void theIdsOfTwoInstallationsNeverMerge() {
    Range earlier = new Source(1, 0, Source.LAST_INSTALLATION - 1).all();
    Range later = new Source(1, 0, Source.LAST_INSTALLATION).all();
    IdSet set = IdSet.of(List.of(later, earlier));

    assertThat(set.ranges()).containsExactly(earlier, later);
    assertThat(set.missing(later)).isEmpty();
  }

  private static long runs(BitSet bits) {
    return bits.stream().filter(i -> !bits.get(i + 1)).count();
  }
}
