package io.gossipblocks.runtime.internal.loop;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.internal.Hashing;
import io.gossipblocks.runtime.internal.engine.Engine;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds the seeds' addresses that lead back to this node. A datagram does not say where it was
 * sent, so a node that hears itself sends each address a token, and sees which return. An alias is
 * asked again now and then, since a load balancer leads to others as well.
 */
final class Aliases {
  private static final int ASKED_PER_CYCLE = 32;

  private final Engine engine;
  private final Runnable onChange;
  private final Set<Address> own = new LinkedHashSet<>();
  private final Set<Address> shared = new HashSet<>();
  private List<Address> candidates = List.of();
  private int next;
  private boolean hasAsked;

  Aliases(Engine engine, Runnable onChange) {
    this.engine = engine;
    this.onChange = onChange;
  }

  /** Takes the seeds' present addresses, and returns those that are not this node's. */
  List<Address> others(Set<Address> addresses) {
    own.retainAll(addresses);
    shared.retainAll(addresses);
    Address advertised = engine.context().self().address();
    candidates = addresses.stream().filter(address -> !address.equals(advertised)).toList();
    return candidates.stream().filter(address -> !own.contains(address)).toList();
  }

  void onCycle(boolean asksAgain) {
    hasAsked = false;
    if (asksAgain) {
      own.forEach(this::ask);
    }
  }

  void onOwnDatagram(@Nullable Address source) {
    if (source != null && candidates.contains(source)) {
      settle(source, true);
    }
    if (!hasAsked) {
      hasAsked = true;
      for (int i = 0; i < Math.min(ASKED_PER_CYCLE, candidates.size()); i++) {
        next = (next + 1) % candidates.size();
        ask(candidates.get(next));
      }
    }
  }

  void onAnswer(int token, boolean isSelf) {
    candidates.stream()
        .filter(address -> tokenOf(address) == token)
        .findAny()
        .ifPresent(address -> settle(address, isSelf));
  }

  private void settle(Address address, boolean isSelf) {
    if (!isSelf) {
      shared.add(address);
    }
    if (shared.contains(address) ? own.remove(address) : own.add(address)) {
      onChange.run();
    }
  }

  private void ask(Address address) {
    if (!shared.contains(address)) {
      engine.askWhoIsAt(address, tokenOf(address));
    }
  }

  private static int tokenOf(Address address) {
    return (int) Hashing.of(address.toString());
  }
}
