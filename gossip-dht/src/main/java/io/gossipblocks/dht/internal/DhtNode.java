package io.gossipblocks.dht.internal;

import io.gossipblocks.api.DhtRouter;
import io.gossipblocks.api.GossipException;
import io.gossipblocks.api.GossipException.Reason;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.KeyRange;
import io.gossipblocks.api.Lookup;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Retries;
import io.gossipblocks.api.internal.KeyServices;
import io.gossipblocks.dht.Dht;
import io.gossipblocks.dht.internal.message.Calls;
import io.gossipblocks.dht.internal.message.Message;
import io.gossipblocks.dht.internal.message.Message.Ack;
import io.gossipblocks.dht.internal.message.Message.Bye;
import io.gossipblocks.dht.internal.message.Message.Echo;
import io.gossipblocks.dht.internal.message.Message.Found;
import io.gossipblocks.dht.internal.message.Message.Ping;
import io.gossipblocks.dht.internal.message.Message.Pong;
import io.gossipblocks.dht.internal.message.Message.Route;
import io.gossipblocks.dht.internal.message.Message.TableMessage;
import io.gossipblocks.dht.internal.message.MessageFormat;
import io.gossipblocks.dht.internal.neighbours.Stabilisation;
import io.gossipblocks.dht.internal.neighbours.Suspects;
import io.gossipblocks.dht.internal.ring.DhtSettings;
import io.gossipblocks.dht.internal.ring.Holders;
import io.gossipblocks.dht.internal.ring.Member;
import io.gossipblocks.dht.internal.ring.Ring;
import io.gossipblocks.dht.internal.routing.Forwarding;
import io.gossipblocks.dht.internal.routing.Link;
import io.gossipblocks.dht.internal.routing.LongLinks;
import io.gossipblocks.dht.internal.routing.Lookups;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One node's part in a ring: puts the pieces together, and hands each its messages and cycles. */
public final class DhtNode {
  private static final Logger LOG = LoggerFactory.getLogger(Dht.class);

  private final ProtocolContext context;
  private final Calls calls;
  private final Suspects suspects;
  private final Stabilisation stabilisation;
  private final List<LongLinks> tables = new ArrayList<>(1);
  private final Forwarding forwarding;
  private final Lookups lookups;
  private final Joining joining;
  private final KeyServices services;
  private final Router router;
  private final DhtSettings settings;
  private final BalanceCheck balance = new BalanceCheck();

  private volatile long freshUntil;
  private boolean hasBegun;
  private boolean left;
  private int turn;

  private DhtNode(ProtocolContext context, DhtSettings settings, LongLinks.Kind kind) {
    this.context = context;
    this.settings = settings;
    context.dependsOn(settings.peers);
    String name = "dht/" + settings.name;
    Duration patience = settings.patience(context.timing());
    calls = new Calls(context, context.channel(name, MessageFormat.INSTANCE, this::receive));
    suspects = new Suspects(context, calls, patience, this::onCleared, dead -> remove(dead, false));
    stabilisation = new Stabilisation(context, settings, calls, suspects, new Surroundings());
    forwarding = new Forwarding(context, calls, suspects, stabilisation, tables);
    lookups = new Lookups(context, forwarding, settings.deadline(context.timing()));
    for (int i = 0; i < settings.positions; i++) {
      tables.add(
          kind.at(
              new LongLinks.Site(context, i, calls, suspects, stabilisation, forwarding, lookups)));
    }
    joining = new Joining(context, settings, calls, stabilisation, tables);
    services =
        new KeyServices(
            context,
            "dht-services/" + settings.name,
            lookups.deadline(),
            new Owners(),
            (service, failure) ->
                LOG.warn("{}: the handler of \"{}\" failed", settings.name, service, failure));
    router = new Router(context, this, services);
  }

  /** Starts a node, and returns its handle. */
  public static DhtRouter start(
      ProtocolContext context, DhtSettings settings, LongLinks.Kind kind) {
    DhtNode node = new DhtNode(context, settings, kind);

    node.beginIfServing();
    context.every(context.timing().cycle(), node::onCycle);
    context.onLeave(node::leave);
    return node.router;
  }

  /** Any thread. */
  Ring ring() {
    return stabilisation.ring();
  }

  /** Names each node once: a link to its earlier life lasts until it is next used. Any thread. */
  List<Peer> longLinks() {
    LinkedHashMap<Long, Peer> latest = new LinkedHashMap<>();
    for (LongLinks table : tables) {
      for (Link link : table.links) {
        latest.merge(link.peer().id(), link.peer(), (a, b) -> b.supersedes(a) ? b : a);
      }
    }
    return List.copyOf(latest.values());
  }

  /** Any thread. */
  Duration deadline() {
    return lookups.deadline();
  }

  /** Returns who holds a key, unless this node has stopped for a while. Any thread. */
  @Nullable Holders freshHolders(Key key) {
    return context.nanoTime() < freshUntil ? ring().holders(key.value()) : null;
  }

  void lookup(Key key, int count, Promise<Lookup> promise) {
    if (left) {
      promise.fail(new GossipException(Reason.CLOSED, "this node has left the ring"));
      return;
    }
    noticePause();
    lookups.lookup(key, count, promise);
  }

  /** Until then the node is silent, so no other learns of it and it owns nothing. */
  private void beginIfServing() {
    if (!hasBegun && !left && missingServices().isEmpty()) {
      hasBegun = true;
      renew();
      joining.start();
      stabilisation.review();
    }
  }

  /** Returns the names that this node must serve before it joins, and does not. Any thread. */
  List<String> missingServices() {
    return settings.services.stream().filter(name -> !services.serves(name)).toList();
  }

  /** Any thread. */
  void onServe() {
    if (!settings.services.isEmpty()) {
      context.submit(this::beginIfServing);
    }
  }

  private void onCycle() {
    if (left || !hasBegun) {
      return;
    }
    noticePause();
    renew();
    joining.onCycle();
    stabilisation.onCycle();
    forwarding.onCycle();
    Ring ring = ring();
    balance.onCycle(context, settings.name, router.ranges(), ring.members().size());
    long longestJump = ring.longestJump();
    for (int i = 0; i < tables.size(); i++) {
      if (ring.at(i).settled()) {
        tables.get(i).maintain(ring.at(i), longestJump);
      }
    }
    turn = (turn + 1) % tables.size();
    tables.get(turn).probe();
  }

  private void receive(Peer from, Message message) {
    if (left || !hasBegun) {
      return;
    }
    noticePause();
    if (message instanceof Found found) {
      lookups.onFound(found);
    } else if (message instanceof Ack ack) {
      calls.answered(ack.id());
    } else if (from.id() == context.self().id()) {
      return;
    } else if (message instanceof Route route) {
      forwarding.onRoute(from, route);
    } else if (message instanceof Ping ping) {
      stabilisation.onPing(from, ping);
    } else if (message instanceof Pong pong) {
      stabilisation.onPong(from, pong);
    } else if (message instanceof Echo echo) {
      calls.send(from, new Ack(echo.id()));
    } else if (message instanceof Bye) {
      remove(from, true);
    } else if (message instanceof TableMessage about && about.to() < tables.size()) {
      tables.get(about.to()).receive(from, about);
    }
    suspects.heardFrom(from);
  }

  /** After a stop so long that the neighbours may have given this node up, it joins anew. */
  private void noticePause() {
    if (context.nanoTime() >= freshUntil) {
      stabilisation.doubt();
      renew();
    }
  }

  private void renew() {
    freshUntil = context.nanoTime() + context.timing().cycle().plus(suspects.patience()).toNanos();
  }

  private void onCleared() {
    stabilisation.review();
    forwarding.resume();
  }

  private void remove(Peer peer, boolean gracefully) {
    if (!left) {
      tables.forEach(table -> table.remove(peer));
      stabilisation.remove(peer, gracefully);
    }
  }

  private void leave(Runnable done) {
    left = true;
    freshUntil = 0;
    Stream.concat(router.shortLinks().stream(), longLinks().stream())
        .distinct()
        .forEach(link -> calls.send(link, new Bye()));
    router.publish(List.of());
    done.run();
  }

  private final class Owners implements KeyServices.Owners {
    @Override
    public boolean isOwner(Key key) {
      Holders holders = freshHolders(key);
      return holders != null && holders.owner().peer().equals(context.self());
    }

    @Override
    public void find(Key key, Consumer<Peer> onFound) {
      lookups.findOwner(key.value(), null, owner -> onFound.accept(owner.peer()));
    }

    @Override
    public Retries retries() {
      return lookups.retries();
    }
  }

  private final class Surroundings implements Stabilisation.Surroundings {
    @Override
    public List<Member> acquaintances(int index) {
      List<Member> known = new ArrayList<>(joining.nearest());
      tables.get(index).links.forEach(link -> known.add(link.contact.member()));
      return known;
    }

    @Override
    public boolean mayStandAlone() {
      return hasBegun && joining.mayStandAlone();
    }

    @Override
    public boolean isSorting() {
      return joining.isSorting();
    }

    @Override
    public void onRingChange() {
      if (left) {
        return;
      }
      Ring ring = ring();
      List<KeyRange> ranges = ring.ranges();
      if (ranges != null) {
        services.onJoined();
        router.publish(ranges);
      } else if (ring.members().isEmpty()) {
        router.publish(List.of());
      }
      forwarding.resume();
    }
  }
}
