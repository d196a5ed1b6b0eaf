package io.gossipblocks.sampling;

import static org.assertj.core.api.Assertions.assertThat;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.Peer;
import io.gossipblocks.sim.Deployment;
import io.gossipblocks.sim.SimNode;
import io.gossipblocks.sim.Simulator;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class NewsTest {
  private final Simulator sim = Simulator.builder().build();

  @Test
  void aListenerHearsEverFresherItemsOfEveryPeer() {
    sim.network().delay(Duration.ofMillis(400)).loss(0.1).duplication(0.1);
    sim.addNodes(50);
    Supplier<Optional<Long>> clock = () -> Optional.of(sim.elapsed().toMillis());
    Deployment<News<Long>> news =
        sim.deploy(node -> node.install(Newscast.swapper().news(Codec.longs(), clock)));
    Map<Peer, List<Long>> heard = new LinkedHashMap<>();
    news.on(0)
        .onNews(
            item -> heard.computeIfAbsent(item.peer(), p -> new ArrayList<>()).add(item.value()));

    sim.runCycles(50);

    assertThat(heard).hasSize(49);
    assertThat(heard.values()).allSatisfy(v -> assertThat(v).isSorted().doesNotHaveDuplicates());
    assertThat(news.on(0).items()).extracting(News.Item::peer).isEqualTo(news.on(0).view());
    for (News.Item<Long> item : news.on(0).items()) {
      assertThat(item.age().toMillis()).isLessThan(sim.elapsed().toMillis() - item.value() + 100);
    }
  }

  @Test
  void anUnchangedItemIsToldOnceAndOneTooLargeIsCountedAndNotSent() {
    AtomicReference<String> text = new AtomicReference<>("x".repeat(Newscast.MAX_NEWS_BYTES));
    SimNode author = sim.addNode();
    author.install(Newscast.create().news(Codec.utf8(), () -> Optional.ofNullable(text.get())));
    sim.addNode().install(Newscast.create());
    News<String> reader =
        sim.addNode().install(Newscast.create().news(Codec.utf8(), Optional::empty));
    List<Integer> lengths = new ArrayList<>();
    reader.onNews(item -> lengths.add(item.value().length()));

    sim.runCycles(100);
    text.set(text.get() + "x");
    sim.runCycles(10);
    text.set("short");
    sim.runCycles(10);
    text.set(null);
    sim.runCycles(10);

    assertThat(lengths).containsExactly(128, 5);
    assertThat(reader.items()).isEmpty();
    assertThat(author.counters()).containsEntry("sampling.news-refused", 10L);
  }

  @Test
  void anItemThatDoesNotDecodeCostsOnlyItself() {
    sim.addNode().install(Newscast.create().news(Codec.utf8(), () -> Optional.of("a")));
    SimNode node = sim.addNode();
    News<Double> reader = node.install(Newscast.create().news(Codec.doubles(), Optional::empty));

    sim.runCycles(5);

    assertThat(reader.view()).hasSize(1);
    assertThat(reader.items()).isEmpty();
    assertThat(node.counters()).containsEntry("sampling.news-undecodable", 1L);
  }
}
