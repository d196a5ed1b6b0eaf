package io.gossipblocks.dht.internal.links;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.dht.internal.ring.Arcs;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class SlotsTest {
  @Property
  void aPositionLiesInItsSlot(@ForAll Slots slots, @ForAll long origin, @ForAll long position) {
    int slot = slots.slotOf(origin, position);

    if (origin == position) {
      assertThat(slot).isEqualTo(-1);
    } else {
      assertThat(Long.compareUnsigned(position - slots.start(origin, slot), slots.width(slot)))
          .isNegative();
      assertThat(slots.slotOf(origin, slots.start(origin, slot))).isEqualTo(slot);
    }
  }

  @Test
  void aLongerSharedPrefixBeatsAShorterWay() {
    long key = 0x8000_0000_0000_0001L;

    assertThat(Slots.PREFIXES.distance(0x8fff_0000_0000_0000L, key))
        .matches(shared -> Arcs.shorter(shared, Slots.PREFIXES.distance(key - 2, key)));
  }
}
