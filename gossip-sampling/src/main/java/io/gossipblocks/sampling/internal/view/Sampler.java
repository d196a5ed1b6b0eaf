package io.gossipblocks.sampling.internal.view;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.sampling.internal.view.Offer.Kind;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The sampling protocol: one exchange a cycle, with joining, probing and leaving around it. */
public final class Sampler {
  private static final int FAREWELL_FANOUT = 8;

  private final ProtocolContext context;
  private final String name;
  private final Policy policy;
  private final SamplerHandle handle;
  private final Contacts contacts;
  private final Membership members;
  private final @Nullable NewsDesk<?> news;
  private final Channel<Offer> channel;
  private final long self;

  private @Nullable Peer awaited;
  private long lastPartner;
  private View sent = View.EMPTY;
  private @Nullable Suspects suspects;
  private View lastProber = View.EMPTY;
  private long admitsProberAt;
  private boolean left;

  private Sampler(ProtocolContext context, String name, Policy policy, @Nullable NewsDesk<?> news) {
    this.context = context;
    this.name = name;
    this.policy = policy;
    this.news = news;
    this.self = context.self().id();
    this.handle = new SamplerHandle(context, name);
    this.contacts = new Contacts(context);
    this.members = new Membership(context, policy, handle, contacts);
    this.channel = context.channel(name, SamplingFormat.INSTANCE, this::onOffer);
  }

  /** Starts sampling on a node. */
  public static SamplerHandle start(
      ProtocolContext context,
      String name,
      Policy policy,
      List<Peer> initialView,
      @Nullable NewsDesk<?> news) {
    Sampler sampler = new Sampler(context, name, policy, news);
    sampler.members.startWith(initialView);
    sampler.joinEagerly(context.timing().cycle().dividedBy(256));
    context.every(context.timing().cycle(), sampler::onCycle);
    context.onLeave(sampler::leave);
    return sampler.handle;
  }

  /** Joins without waiting for the first cycle, as soon as the seeds have been resolved. */
  private void joinEagerly(Duration patience) {
    if (left || !handle.current().isEmpty()) {
      return;
    }
    Duration roundTrip = context.timing().roundTrip();
    Duration wait = join() && patience.compareTo(roundTrip) < 0 ? roundTrip : patience;
    if (context.expectsPeers() && wait.compareTo(context.timing().cycle()) < 0) {
      context.after(wait, () -> joinEagerly(wait.multipliedBy(2)));
    }
  }

  private boolean join() {
    if (!context.expectsPeers()) {
      handle.markReady();
    }
    List<Address> addresses = contacts.toJoin();
    for (Address address : addresses) {
      count("join-attempts");
      channel.send(address, bare(Kind.REQUEST));
    }
    return !addresses.isEmpty();
  }

  private void onCycle() {
    if (left) {
      return;
    }
    if (news != null) {
      news.askSource();
    }
    if (awaited != null) {
      suspect(awaited);
      awaited = null;
    }
    if (suspects != null
        && !suspects.onCycle(peer -> channel.send(peer, bare(Kind.PROBE)), this::giveUp)) {
      suspects = null;
    }
    long now = members.now();
    View view = members.view(now);
    if (view.isEmpty()) {
      join();
      return;
    }
    exchange(view, now);
    for (Address address : contacts.toProbe(view.size())) {
      channel.send(address, bare(Kind.PROBE));
    }
  }

  private void exchange(View view, long now) {
    int chosen = choosePartner(view);
    View entries = policy.select(view, context.random());
    lastPartner = view.id(chosen);
    if (policy.pulls()) {
      awaited = view.peer(chosen);
      sent = entries;
    }
    channel.send(
        view.peer(chosen), offer(policy.pulls() ? Kind.REQUEST : Kind.SHARE, entries, now));
  }

  private int choosePartner(View view) {
    if (!policy.picksOldest()) {
      return context.random().nextInt(view.size());
    }
    // A dead peer stays the oldest, and must not take every turn.
    int i = view.size() - 1;
    while (i > 0
        && (view.id(i) == lastPartner || (suspects != null && suspects.holds(view.id(i))))) {
      i--;
    }
    return i;
  }

  private void suspect(Peer partner) {
    count("silent-partners");
    if (suspects == null) {
      suspects = new Suspects();
    }
    // A small view waits for the probes, so that one lost datagram does not tear a hole in it.
    if (!suspects.add(partner) || handle.current().size() > policy.viewSize() / 2) {
      members.drop(partner);
    }
  }

  private void giveUp(Peer peer) {
    count("lost-peers");
    members.giveUp(peer);
  }

  private void onOffer(Peer from, Offer offer) {
    if (left || from.id() == self) {
      return;
    }
    long now = members.now();
    View given = View.EMPTY;
    if (awaited != null && from.id() == lastPartner && offer.kind() == Kind.SHARE) {
      given = sent;
      awaited = null;
      sent = View.EMPTY;
    }
    if (suspects != null) {
      suspects.clear(from);
    }
    contacts.find(from.address());
    switch (offer.kind()) {
      case REQUEST -> {
        View entries = policy.select(members.view(now), context.random());
        channel.reply(offer(Kind.SHARE, entries, now));
        merge(from, offer, entries, now);
      }
      case SHARE -> merge(from, offer, given, now);
      case PROBE -> onProbe(from, offer, now);
      case REFERRAL -> merge(null, offer, View.EMPTY, now);
      case FAREWELL -> onFarewell(offer);
    }
  }

  /**
   * A seed is probed by everybody, and would end up in every view if it always named itself. So it
   * does that once a cycle, and otherwise introduces each prober to the one before.
   */
  private void onProbe(Peer from, Offer probe, long now) {
    if (now >= admitsProberAt) {
      admitsProberAt = now + View.TICKS_PER_CYCLE;
      channel.reply(bare(Kind.SHARE));
      merge(from, probe, View.EMPTY, now);
    } else {
      channel.reply(new Offer(Kind.REFERRAL, lastProber, now, null));
    }
    lastProber = new View.Builder(1, now).add(from, 0, probe.story()).build();
  }

  private void merge(@Nullable Peer sender, Offer offer, View given, long now) {
    View view = members.merge(sender, offer, given, now);
    if (news != null) {
      news.report(view, now);
    }
  }

  private void leave(Runnable done) {
    left = true;
    View me = new View.Builder(1, 0).add(context.self(), 0, null).build();
    for (Peer peer : handle.view()) {
      channel.send(peer, new Offer(Kind.FAREWELL, me, 0, null));
    }
    done.run();
  }

  /** A leaver does not know who holds it, so those who did pass the word on. */
  private void onFarewell(Offer farewell) {
    if (farewell.entries().size() == 1 && members.dismiss(farewell.entries().peer(0))) {
      count("farewells");
      for (Peer peer : handle.sample(FAREWELL_FANOUT)) {
        channel.send(peer, farewell);
      }
    }
  }

  private Offer bare(Kind kind) {
    return offer(kind, View.EMPTY, 0);
  }

  private Offer offer(Kind kind, View entries, long now) {
    return new Offer(kind, entries, now, news == null ? null : news.own());
  }

  private void count(String event) {
    context.counter(name + "." + event).increment();
  }
}
