package io.gossipblocks.store.internal.copies;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.api.internal.Span;
import io.gossipblocks.api.internal.Tally;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Head;
import io.gossipblocks.store.internal.entry.Spans;
import io.gossipblocks.store.internal.entry.Version;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class IndexTest {
  @Property(tries = 40)
  void agreesWithAPlainListUnderInsertsRemovalsAndCollisions(@ForAll long seed) {
    Random random = new Random(seed);
    Index index = new Index();
    Map<String, Head> model = new HashMap<>();
    int spreadBits = List.of(1, 8, 64).get(random.nextInt(3));
    for (int step = 0; step < 1500; step++) {
      int number = random.nextInt(600);
      String key = "k" + number;
      long position = Hashing.mix(number) >> (64 - spreadBits);
      boolean removes = random.nextInt(10) < (step < 700 ? 1 : 9);
      Head head =
          removes ? null : new Head(key, position, new Version(1 + step, seed), Entry.NEVER, 0);
      assertThat(index.get(key, position)).isEqualTo(model.get(key));
      index.set(key, position, head);
      model.compute(key, (same, old) -> head);
      if (step % 50 == 0) {
        long a = random.nextLong() >> (64 - spreadBits);
        long b = random.nextLong() >> (64 - spreadBits);
        assertAgree(index, model, new Span(Math.min(a, b), Math.max(a, b)));
        assertAgree(index, model, Span.ALL);
      }
    }
  }

  @Property
  void aSpanSplitsIntoPartsThatCoverItOnce(@ForAll long a, @ForAll long b, @ForAll byte choice) {
    Span span = new Span(Math.min(a, b), Math.max(a, b));
    int wanted = 1 + (choice & 15);
    List<Span> parts = span.split(wanted);
    assertThat(parts).hasSizeBetween(1, wanted).allMatch(part -> part.first() <= part.last());
    assertThat(parts.get(0).first()).isEqualTo(span.first());
    assertThat(parts.get(parts.size() - 1).last()).isEqualTo(span.last());
    for (int i = 1; i < parts.size(); i++) {
      assertThat(parts.get(i).first()).isEqualTo(parts.get(i - 1).last() + 1);
    }
  }

  @Property
  void theSpanAroundAPositionLiesOnItsArc(@ForAll long after, @ForAll long upTo, @ForAll long at) {
    KeyRange arc = new KeyRange(new Key(after), new Key(upTo));
    long position = arc.contains(new Key(at)) ? at : upTo;
    Span span = Span.around(position, arc);
    assertThat(span.contains(position)).isTrue();
    assertThat(arc.contains(new Key(span.first())) && arc.contains(new Key(span.last()))).isTrue();
    assertThat(span.first()).isIn(after + 1, Long.MIN_VALUE);
    assertThat(span.last()).isIn(upTo, Long.MAX_VALUE);
  }

  @Property
  void aSetOfSpansAgreesWithASetOfPositionsAtBothEndsOfTheRange(
      @ForAll long seed, @ForAll boolean low) {
    Random random = new Random(seed);
    long base = low ? Long.MIN_VALUE : Long.MAX_VALUE - 39;
    Spans spans = new Spans();
    boolean[] model = new boolean[40];
    for (int i = random.nextInt(9); i > 0; i--) {
      int first = random.nextInt(40);
      int last = Math.min(39, first + random.nextInt(8));
      spans.add(new Span(base + first, base + last));
      Arrays.fill(model, first, last + 1, true);
    }
    List<Span> gaps = spans.gapsIn(new Span(base, base + 39));
    for (int i = 0; i < 40; i++) {
      long position = base + i;
      assertThat(spans.contains(position)).isEqualTo(model[i]);
      assertThat(gaps.stream().anyMatch(gap -> gap.contains(position))).isNotEqualTo(model[i]);
      if (i > 0) {
        assertThat(spans.covers(new Span(position - 1, position)))
            .isEqualTo(model[i - 1] && model[i]);
      }
    }
  }

  private static void assertAgree(Index index, Map<String, Head> model, Span span) {
    List<Head> expected =
        model.values().stream()
            .filter(head -> span.contains(head.position()))
            .sorted(Comparator.comparingLong(Head::position).thenComparing(Head::key))
            .toList();
    assertThat(index.list(span, 1000)).isEqualTo(expected);
    assertThat(index.list(span, 5)).isEqualTo(expected.stream().limit(5).toList());
    assertThat(index.tally(span))
        .isEqualTo(
            new Tally(expected.size(), expected.stream().mapToLong(Head::fingerprint).sum()));
  }
}
