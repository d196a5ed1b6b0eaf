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
 *
 * <p>The node founds a cluster if every address that it can use is its own. If it has only
 * addresses that it cannot use, it was meant to join, and founding would split the cluster.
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
    boolean isUnusable;

    Seed(String name) {
      this.name = name;
    }

    boolean isUnresolved() {
      return addresses.isEmpty() && !isUnusable;
    }
  }

  final Aliases aliases;
  private final Engine engine;
  private final Transport transport;
  private final Lane lane;
  private final List<Seed> seeds = new ArrayList<>();
  private volatile List<Address> others = List.of();
  private volatile boolean expectsPeers;
  private int cycles;

  Seeds(Engine engine, Transport transport, Lane lane, List<String> names) {
    this.engine = engine;
    this.transport = transport;
    this.lane = lane;
    names.forEach(name -> seeds.add(new Seed(name)));
    this.aliases = new Aliases(engine, this::publish);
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

  void stop() {
    for (Seed seed : seeds) {
      if (seed.resolving != null) {
        seed.resolving.cancel(true);
      }
    }
  }

  private void onCycle() {
    cycles = (cycles + 1) % REFRESH_CYCLES;
    aliases.onCycle(cycles == 0);
    for (Seed seed : seeds) {
      if (seed.resolving == null && (cycles == 0 || seed.isUnresolved())) {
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
      List<Address> usable =
          found.stream().filter(transport::canDial).limit(MAX_ADDRESSES).toList();
      if (usable.isEmpty() && !found.isEmpty()) {
        engine.context().submit(() -> onUnusable(seed, found.get(0)));
      } else {
        engine.context().submit(() -> onResolved(seed, usable, "it stands for no address"));
      }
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
      seed.addresses = found;
      seed.isUnusable = false;
      publish();
    } else if (!seed.failing && !seed.firstTry.isCompletedExceptionally()) {
      engine.incidents().warn(seed.name, "will keep trying the seed " + seed.name + ": " + whyNot);
    }
    seed.failing = found.isEmpty();
    seed.firstTry.complete(null);
  }

  private void onUnusable(Seed seed, Address example) {
    seed.resolving = null;
    seed.addresses = List.of();
    if (!seed.isUnusable) {
      seed.isUnusable = true;
      engine
          .incidents()
          .warn(
              "unusable " + seed.name,
              "ignores the seed "
                  + seed.name
                  + ", since "
                  + transport
                  + " cannot dial "
                  + example
                  + ". Use one IP version throughout, and bind beyond loopback to reach other"
                  + " machines");
      publish();
    }
    seed.firstTry.complete(null);
  }

  private void publish() {
    Set<Address> all = new LinkedHashSet<>();
    seeds.forEach(seed -> all.addAll(seed.addresses));
    boolean hadOthers = !others.isEmpty();
    others = aliases.others(all);
    expectsPeers =
        !others.isEmpty() || all.isEmpty() || seeds.stream().anyMatch(Seed::isUnresolved);
    if (hadOthers && !expectsPeers) {
      engine.onOnlySeedLeft();
    }
  }
}
