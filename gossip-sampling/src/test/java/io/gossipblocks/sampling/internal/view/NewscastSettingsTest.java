package io.gossipblocks.sampling.internal.view;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Peer;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class NewscastSettingsTest {
  private static final NewscastSettings NEWSCAST =
      new NewscastSettings().with(copy -> copy.viewSize = 10);
  private static final Address SOMEWHERE = Address.of("somewhere");

  private final SplittableRandom random = new SplittableRandom(1);

  @Property
  void newscastKeepsTheYoungestCopyOfEachPeerAndThenTheYoungestPeers(
      @ForAll long seed, @ForAll boolean coin) {
    SplittableRandom draws = new SplittableRandom(seed);
    View mine = randomView(draws, 1);
    View theirs = randomView(draws, 0);
    Map<Long, Integer> youngest = new LinkedHashMap<>(Map.of(1L, 0));
    IntStream.range(0, mine.size())
        .forEach(i -> youngest.merge(mine.id(i), mine.age(i, 40), Math::min));
    IntStream.range(0, theirs.size())
        .forEach(i -> youngest.merge(theirs.id(i), theirs.age(i, 7) + 1, Math::min));
    youngest.remove(0L);

    Offer offer = new Offer(Offer.Kind.SHARE, theirs, 7, null);
    View merged = Merge.of(mine, offer, peer(1), 0, 40, NEWSCAST, coin);

    assertThat(merged.peers()).doesNotHaveDuplicates();
    assertThat(IntStream.range(0, merged.size()).map(i -> merged.age(i, 40)).boxed().toList())
        .isEqualTo(
            youngest.values().stream().filter(a -> a <= 30 * 128).sorted().limit(10).toList())
        .isEqualTo(merged.peers().stream().map(peer -> youngest.get(peer.id())).toList());
  }

  @Test
  void theFamilySendsLessThanHalfAndTheOldestLast() {
    View sent = NEWSCAST.dropping(5, 0).select(aging(10), random);

    assertThat(sent.peers()).hasSize(4).allMatch(peer -> peer.id() < 5);
  }

  @Test
  void shrinkingDropsTheOldestThenTheSentThenRandomOnes() {
    View merged = aging(15);
    View sent = aging(3);

    View kept = NEWSCAST.dropping(2, 2).shrink(merged, sent, random);

    assertThat(kept.peers()).hasSize(10).doesNotContain(peer(13), peer(14));
    assertThat(kept.peers()).filteredOn(peer -> peer.id() < 3).hasSizeLessThanOrEqualTo(1);
    assertThat(NEWSCAST.dropping(5, 0).shrink(merged, sent, random).peers())
        .isEqualTo(aging(10).peers());
    assertThat(NEWSCAST.dropping(0, 5).shrink(merged, aging(5), random).peers())
        .isEqualTo(merged.peers().subList(5, 15));
  }

  private static View aging(int size) {
    View.Builder view = new View.Builder(size, 0);
    IntStream.range(0, size).forEach(i -> view.add(peer(i), i, null));
    return view.build();
  }

  private static View randomView(SplittableRandom draws, int lowestId) {
    int size = draws.nextInt(11);
    long[] ids = draws.longs(lowestId, 20).distinct().limit(size).toArray();
    int[] ages = draws.ints(size, 0, draws.nextBoolean() ? 60 : 5000).sorted().toArray();
    View.Builder view = new View.Builder(size, 0);
    IntStream.range(0, size).forEach(i -> view.add(peer(ids[i]), ages[i], null));
    return view.build();
  }

  private static Peer peer(long id) {
    return new Peer(id, 0, SOMEWHERE);
  }
}
