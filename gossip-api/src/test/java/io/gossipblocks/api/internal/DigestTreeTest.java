package io.gossipblocks.api.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class DigestTreeTest {
  private record Item(long position, long fingerprint) implements DigestTree.Entry {}

  @Property(tries = 30)
  void itAgreesWithAPlainListAsItGrowsAndShrinks(@ForAll long seed) {
    Random random = new Random(seed);
    List<Item> plain = new ArrayList<>();
    DigestTree<Item> tree = DigestTree.empty();
    // Few distinct positions, close together, make the tree as deep as it can be.
    int shift = random.nextBoolean() ? 0 : 62;
    for (int step = 0; step < 1200; step++) {
      if (plain.isEmpty() || random.nextInt(10) < (step < 600 ? 8 : 1)) {
        Item item = new Item(random.nextLong() >> shift, random.nextLong());
        plain.add(item);
        tree = tree.put(null, item);
      } else {
        Item old = plain.remove(random.nextInt(plain.size()));
        assertThat(tree.find(old.position(), old::equals)).isSameAs(old);
        if (random.nextInt(4) == 0) {
          plain.add(new Item(old.position(), random.nextLong()));
          tree = tree.put(old, plain.get(plain.size() - 1));
        } else {
          tree = tree.remove(old);
        }
      }
      if (step % 40 == 0) {
        long a = random.nextLong() >> shift;
        long b = random.nextLong() >> shift;
        compare(tree, plain, new Span(Math.min(a, b), Math.max(a, b)));
      }
    }
  }

  private static void compare(DigestTree<Item> tree, List<Item> plain, Span span) {
    List<Item> inside = plain.stream().filter(item -> span.contains(item.position())).toList();
    assertThat(tree.tally(span))
        .isEqualTo(new Tally(inside.size(), inside.stream().mapToLong(Item::fingerprint).sum()));
    assertThat(tree.list(span, Integer.MAX_VALUE))
        .hasSameSizeAs(inside)
        .isSortedAccordingTo(Comparator.comparingLong(Item::position));
    assertThat(IntStream.range(0, plain.size()).mapToLong(i -> tree.get(i).position()).toArray())
        .isEqualTo(plain.stream().mapToLong(Item::position).sorted().toArray());
  }

  @Test
  void aDescentFindsTenEntriesAmongAHundredThousandWithAFewQuestionsEach() {
    Random random = new Random(1);
    DigestTree<Item> asker = DigestTree.empty();
    for (int i = 0; i < 100_000; i++) {
      asker = asker.put(null, new Item(random.nextLong(), random.nextLong()));
    }
    List<Item> missing =
        Stream.generate(() -> new Item(random.nextLong(), random.nextLong())).limit(10).toList();
    DigestTree<Item> source = asker;
    for (Item item : missing) {
      source = source.put(null, item);
    }

    RangeDescent descent = new RangeDescent(asker::tally, List.of(Span.ALL));
    List<Item> listed = new ArrayList<>();
    int questions = 0;
    for (; descent.hasNext(); questions++) {
      Span span = descent.next();
      if (source.tally(span).count() <= 32) {
        listed.addAll(source.list(span, 32));
      } else {
        assertThat(descent.descend(span, RangeDescent.parts(source::tally, span, 32))).isTrue();
      }
    }

    assertThat(listed).containsAll(missing).hasSizeLessThanOrEqualTo(10 * 32);
    // 100,000 / 16³ fits a listing; now and then one needs a further cut.
    assertThat(questions).isLessThanOrEqualTo(1 + 10 * 4);
  }
}
