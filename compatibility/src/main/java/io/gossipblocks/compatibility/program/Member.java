package io.gossipblocks.compatibility.program;

import io.gossipblocks.aggregation.Aggregation;
import io.gossipblocks.aggregation.Centrality;
import io.gossipblocks.aggregation.Eigenvector;
import io.gossipblocks.aggregation.PageRank;
import io.gossipblocks.aggregation.PowerIteration;
import io.gossipblocks.api.Aggregator;
import io.gossipblocks.api.Codec;
import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyService;
import io.gossipblocks.api.Node;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.PushPull;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.dht.Chord;
import io.gossipblocks.dht.PrefixTables;
import io.gossipblocks.dht.Symphony;
import io.gossipblocks.overlay.BuddyCast;
import io.gossipblocks.overlay.Overlay;
import io.gossipblocks.overlay.QuantileSlicing;
import io.gossipblocks.overlay.Recommender;
import io.gossipblocks.overlay.Slicer;
import io.gossipblocks.overlay.SwapSlicing;
import io.gossipblocks.overlay.TMan;
import io.gossipblocks.sampling.Broadcast;
import io.gossipblocks.sampling.News;
import io.gossipblocks.sampling.Newscast;
import io.gossipblocks.sampling.Search;
import io.gossipblocks.sampling.Searcher;
import io.gossipblocks.sampling.Topic;
import io.gossipblocks.store.KeyValueStore;
import io.gossipblocks.store.ReplicatedStore;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One node with every block of 0.1.0, and what each block must come to. Neighbours by index are of
 * different versions, so every result needs both.
 */
final class Member {
  static final int COUNT = 6;
  private static final List<Integer> ALL = IntStream.range(0, COUNT).boxed().toList();
  private static final long ID_STEP = Long.divideUnsigned(-1, COUNT + 1);
  private static final int STREAM = 1200;

  private final Node node;
  private final int index;
  private final int next;
  private final PeerSampler peers;
  private final Map<String, Nodes.Step> open = new TreeMap<>();
  private final Queue<String> heard = new ConcurrentLinkedQueue<>();

  private boolean written;

  Member(Node node, int index) {
    this.node = node;
    this.index = index;
    next = (index + 1) % COUNT;
    peers = node.install(Newscast.create());
    open.put("sampling", () -> expect(others(), indices(peers.view())));
    broadcast();
    search();
    Aggregation stats = node.install(Aggregation.over(peers));
    aggregates(stats);
    centrality();
    slicing(stats);
    overlays();
    ring("chord", node.install(Chord.over(peers)));
    ring("prefix tables", node.install(PrefixTables.over(peers)));
    DhtRouter symphony = node.install(Symphony.over(peers));
    ring("symphony", symphony);
    store(symphony);
    pushPull();
  }

  static long idOf(int index) {
    return (index + 1) * ID_STEP;
  }

  /** Tries the results that have not been right yet, and returns what is wrong with them. */
  Map<String, String> results() {
    Map<String, String> wrong = new TreeMap<>();
    open.forEach(
        (name, check) -> {
          try {
            check.run();
          } catch (Exception e) {
            wrong.put(name, "node " + index + ": " + e);
          }
        });
    open.keySet().retainAll(wrong.keySet());
    return wrong;
  }

  /** Returns what must never have happened. */
  Map<String, String> faults() {
    Map<String, String> faults = new TreeMap<>();
    node.counters()
        .forEach(
            (name, count) -> {
              if (count > 0
                  && name.matches("failures.*|dropped.(malformed|wire-version|forged|unsealed)")) {
                faults.put(name, "node " + index + " counted " + count);
              }
            });
    List<String> deliveries = List.copyOf(heard);
    if (deliveries.stream().distinct().count() != deliveries.size()) {
      faults.put("broadcast", "node " + index + " heard a message twice");
    }
    return faults;
  }

  /**
   * Each node sends bursts, with payloads that 0.1.0 pushes, fetches and splits. Together they are
   * more than one digest of that release can list.
   */
  private void broadcast() {
    Topic<String> topic =
        node.install(Broadcast.over(peers).retention(400)).topic("t", Codec.utf8());
    topic.onMessage(
        message -> {
          int origin = indexOf(message.origin());
          int number = Integer.parseInt(message.payload().substring(0, 4));
          if (message.payload().equals(payload(origin, number))) {
            heard.add(origin + "/" + number);
          }
        });
    Queue<Integer> unsent =
        new ConcurrentLinkedQueue<>(IntStream.range(0, STREAM).boxed().toList());
    open.put(
        "broadcast",
        () -> {
          expect(others(), indices(peers.view()));
          for (int left = Math.min(300, unsent.size()); left > 0; left--) {
            int number = unsent.remove();
            var unused =
                topic
                    .publish(payload(index, number))
                    .exceptionally(
                        refused -> {
                          unsent.add(number);
                          return null;
                        });
          }
          expect(COUNT * STREAM, heard.size());
        });
  }

  private static String payload(int origin, int number) {
    int length = number == 0 ? 40_000 : number % 100 == 99 ? 600 : 20;
    return String.format(Locale.ROOT, "%04d", number) + String.valueOf(origin).repeat(length);
  }

  private void search() {
    Searcher<Long> search = node.install(Search.over(peers, Codec.longs(), item -> item == index));
    Function<Optional<Searcher.Hit>, Integer> finder = hit -> indexOf(hit.orElseThrow().peer());
    open.put("flood", () -> expect(next, finder.apply(await(search.flood((long) next)))));
    open.put("walk", () -> expect(next, finder.apply(await(search.walk((long) next)))));
  }

  private void aggregates(Aggregation stats) {
    stats.set("x", index);
    stats.set("parity", index % 2 == 0 ? "even" : "odd");
    aggregate("count", stats.count(), size -> size, (long) COUNT);
    aggregate("average", stats.average("x"), Member::hundredths, 250L);
    aggregate("variance", stats.variance("x"), x -> Math.round(10 * x), 29L);
    Aggregator<Double> max = stats.max("x");
    aggregate("range", stats.min("x"), min -> max.result().orElseThrow().value() - min, 5.0);
    Aggregator<Double> low = stats.quantile("x", 0.25);
    aggregate(
        "quantile",
        stats.quantile("x", 0.75),
        high -> List.of(Math.round(low.result().orElseThrow().value()), Math.round(high)),
        List.of(1L, 4L));
    aggregate("histogram", stats.histogram("x", 1.5), bins -> bins, List.of(2L, 4L));
    aggregate("groups", stats.countBy("parity"), groups -> groups, Map.of("even", 3L, "odd", 3L));
    aggregate(
        "top",
        stats.top("x", 2),
        top -> top.stream().map(holder -> indexOf(holder.peer())).toList(),
        List.of(5, 4));
  }

  private <T> void aggregate(String name, Aggregator<T> of, Function<T, ?> view, Object right) {
    open.put(name, () -> expect(right, view.apply(of.result().orElseThrow().value())));
  }

  /**
   * If every other node links to the next, those have a PageRank of 1.85/8.55 and the others of
   * 1/8.55. On a ring with weights of 1 and 4 by turns the eigenvalue is 2, and the components
   * alternate between 2 and 1 over the root of 15.
   */
  private void centrality() {
    Centrality rank = node.install(PageRank.over(peers));
    Eigenvector vector = node.install(PowerIteration.over(peers));
    open.put(
        "pagerank",
        () -> {
          rank.setLinks(index % 2 == 0 ? Map.of(peer(next), 1) : Map.of());
          expect(index % 2 == 0 ? 12L : 22L, hundredths(rank.score().orElseThrow()));
        });
    open.put(
        "eigenvector",
        () -> {
          vector.setLinks(Map.of(peer(next), index % 2 == 0 ? 1 : 4));
          expect(200L, hundredths(vector.eigenvalue().orElseThrow()));
          expect(index % 2 == 0 ? 52L : 26L, hundredths(vector.score().orElseThrow()));
        });
  }

  /** The ranks that swapping gives are random, so they go round as news, and must be in order. */
  private void slicing(Aggregation stats) {
    int place = index / 2 + index % 2 * COUNT / 2; // All even nodes come before all odd ones.
    stats.set("place", place);
    Slicer byQuantile =
        node.install(QuantileSlicing.over(stats.ranks("place"), place).slices(COUNT));
    open.put("quantile slicing", () -> expect(place, byQuantile.slice().orElseThrow()));

    Slicer bySwaps = node.install(SwapSlicing.over(peers, index));
    AtomicReference<@Nullable Double> rank = new AtomicReference<>();
    node.install(
        context -> {
          context.every(context.timing().cycle(), () -> bySwaps.rank().ifPresent(rank::set));
          return rank;
        });
    News<Double> news =
        node.install(
            Newscast.healer()
                .name("ranks")
                .news(Codec.doubles(), () -> Optional.ofNullable(rank.get())));
    open.put(
        "news and swap slicing",
        () ->
            expect(
                others(),
                news.items().stream()
                    .sorted(Comparator.comparing(News.Item::value))
                    .map(item -> indexOf(item.peer()))
                    .toList()));
  }

  private void overlays() {
    RankingFunction<Long> ranking = RankingFunction.ring(Long::compare);
    Overlay<Long> ring = node.install(TMan.over(peers, "r", (long) index, Codec.longs(), ranking));
    open.put(
        "t-man",
        () ->
            expect(
                List.of(next, (index + COUNT - 1) % COUNT),
                ring.neighbours().stream().limit(2).map(n -> indexOf(n.peer())).toList()));

    int twin = index ^ 1;
    Recommender films = node.install(BuddyCast.over(peers).roundEvery(2).blockFor(3));
    films.rate("liked by pair " + index / 2, 5);
    films.rate("seen by " + index, 3);
    open.put(
        "buddycast",
        () -> {
          expect(twin, indexOf(films.buddies().get(0).peer()));
          expect(true, films.predict("seen by " + twin).orElseThrow() < 4);
        });
  }

  private void ring(String name, DhtRouter router) {
    KeyService<Long, Long> service =
        router.serve("add", Codec.longs(), Codec.longs(), (key, number) -> number + index);
    open.put(
        name,
        () -> {
          for (int owner : ALL) {
            Key key = new Key(idOf(owner) - 1);
            List<Peer> holders = await(router.lookup(key, 2)).nodes();
            expect(List.of(peer(owner), peer((owner + 1) % COUNT)), holders);
            expect(100L + owner, await(service.ask(key, 100L)));
          }
        });
  }

  private void store(DhtRouter router) {
    KeyValueStore<String> store =
        node.install(ReplicatedStore.over(router)).withCodec(Codec.utf8());
    open.put(
        "store",
        () -> {
          if (!written) {
            await(store.put("gone/" + index, "for now"));
            await(store.delete("gone/" + index));
            await(store.put("brief/" + index, "an hour", Duration.ofHours(1)));
            await(store.put("large/" + index, payload(index, 0)));
            written = true;
          }
          for (int writer : ALL) {
            expect(true, await(store.get("large/" + writer)).orElse("").equals(payload(writer, 0)));
            expect(Optional.of("an hour"), await(store.get("brief/" + writer)));
            expect(Optional.empty(), await(store.get("gone/" + writer)));
          }
        });
  }

  /** A user's own protocol, in which each node's bit must reach all. */
  private void pushPull() {
    AtomicLong bits = new AtomicLong(1L << index);
    PushPull.Participant<Long> union =
        new PushPull.Participant<>() {
          @Override
          public Optional<Peer> choosePartner() {
            return peers.sample();
          }

          @Override
          public Long offer(Peer partner) {
            return bits.get();
          }

          @Override
          public void merge(Peer from, Long theirs) {
            bits.updateAndGet(mine -> mine | theirs);
          }
        };
    node.install(
        context -> {
          PushPull<Long> gossip =
              PushPull.open(context, "bits", Codec.longs(), PushPull.Mode.PUSH_PULL, union);
          return context.every(context.timing().cycle(), gossip::exchange);
        });
    open.put("push-pull", () -> expect((1L << COUNT) - 1, bits.get()));
  }

  private List<Integer> others() {
    return ALL.stream().filter(other -> other != index).toList();
  }

  private Peer peer(int other) {
    return other == index
        ? node.self()
        : peers.view().stream().filter(peer -> indexOf(peer) == other).findAny().orElseThrow();
  }

  private static List<Integer> indices(List<Peer> view) {
    return view.stream().map(Member::indexOf).sorted().toList();
  }

  private static int indexOf(Peer peer) {
    return (int) Long.divideUnsigned(peer.id(), ID_STEP) - 1;
  }

  private static long hundredths(double value) {
    return Math.round(100 * value);
  }

  private static <T extends @Nullable Object> T await(CompletableFuture<T> future)
      throws Exception {
    return future.get(2, TimeUnit.SECONDS);
  }

  private static void expect(Object right, Object found) {
    if (!Objects.equals(right, found)) {
      throw new IllegalStateException("expected " + right + ", but found " + found);
    }
  }
}
