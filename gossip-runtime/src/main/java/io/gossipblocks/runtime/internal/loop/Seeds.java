package io.gossipblocks.runtime.internal.loop;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Transport;
import io.gossipblocks.runtime.internal.engine.Engine;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.FutureTask;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the seeds' addresses up to date. Each name is resolved on its own, off the protocol thread:
 * every cycle until it resolves, then every tenth. A failure leaves the last addresses in place.
 */
final class Seeds {
  static final int MAX_ADDRESSES = 1024;
  private static final int REFRESH_CYCLES = 10;

  private static final class Seed {
    final String name;
    final CompletableFuture<@Nullable Void> firstTry = new CompletableFuture<>();
    List<Address> addresses = List.of();
    @Nullable FutureTask<?> resolving;
    boolean failing;

    Seed(String name) {
      this.name = name;
    }
  }

  private final Engine engine;
  private final Transport transport;
  private final Lane lane;
  private final List<Seed> seeds = new ArrayList<>();
  private final Set<Address> ownAddresses = new LinkedHashSet<>();
  private volatile List<Address> others = List.of();
  private volatile boolean expectsPeers;
  private int cycles;

  Seeds(Engine engine, Transport transport, Lane lane, List<String> names) {
    this.engine = engine;
    this.transport = transport;
    this.lane = lane;
    names.forEach(name -> seeds.add(new Seed(name)));
    ownAddresses.add(engine.context().self().address());
    expectsPeers = !names.isEmpty();
  }

  /** Returns a future that ends once each has been tried, and fails if one is misspelt. */
  CompletableFuture<Void> start() {
    if (!seeds.isEmpty()) {
      seeds.forEach(this::resolve);
      engine.context().every(engine.context().timing().cycle(), this::onCycle);
    }
    return CompletableFuture.allOf(
        seeds.stream().map(seed -> seed.firstTry).toArray(CompletableFuture<?>[]::new));
  }

  List<Address> addresses() {
    return others;
  }

  boolean expectsPeers() {
    return expectsPeers;
  }

  void addOwnAddress(Address alias) {
    if (others.contains(alias)) {
      ownAddresses.add(alias);
      publish();
    }
  }

  void stop() {
    for (Seed seed : seeds) {
      if (seed.resolving != null) {
        seed.resolving.cancel(true);
      }
    }
  }

  private void onCycle() {
    cycles = (cycles + 1) % REFRESH_CYCLES;
    for (Seed seed : seeds) {
      if (seed.resolving == null && (cycles == 0 || seed.addresses.isEmpty())) {
        resolve(seed);
      }
    }
  }

  private void resolve(Seed seed) {
    seed.resolving = new FutureTask<>(() -> lookUp(seed), true);
    lane.add(seed.resolving);
  }

  private void lookUp(Seed seed) {
    try {
      List<Address> found = List.copyOf(transport.resolve(seed.name));
      engine.context().submit(() -> onResolved(seed, found, "it stands for no address"));
    } catch (Throwable failure) {
      if (failure instanceof IllegalArgumentException) {
        seed.firstTry.completeExceptionally(failure);
      }
      engine.context().submit(() -> onResolved(seed, List.of(), failure.getMessage()));
    }
  }

  private void onResolved(Seed seed, List<Address> found, @Nullable String whyNot) {
    seed.resolving = null;
    if (!found.isEmpty()) {
      seed.addresses = found.subList(0, Math.min(found.size(), MAX_ADDRESSES));
      publish();
    } else if (!seed.failing && !seed.firstTry.isCompletedExceptionally()) {
      engine.incidents().warn(seed.name, "will keep trying the seed " + seed.name + ": " + whyNot);
    }
    seed.failing = found.isEmpty();
    seed.firstTry.complete(null);
  }

  private void publish() {
    Set<Address> all = new LinkedHashSet<>();
    seeds.forEach(seed -> all.addAll(seed.addresses));
    all.removeAll(ownAddresses);
    others = List.copyOf(all);
    expectsPeers = !all.isEmpty() || seeds.stream().anyMatch(seed -> seed.addresses.isEmpty());
  }
}
