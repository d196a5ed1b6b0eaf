package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Address;
import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Requests;
import io.gossipblocks.api.Retries;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.Recommender.Reachability;
import io.gossipblocks.overlay.internal.buddycast.Candidates.Candidate;
import io.gossipblocks.overlay.internal.buddycast.Contacts.Contact;
import io.gossipblocks.overlay.internal.buddycast.Message.Busy;
import io.gossipblocks.overlay.internal.buddycast.Message.Call;
import io.gossipblocks.overlay.internal.buddycast.Message.Exchange;
import io.gossipblocks.overlay.internal.buddycast.Message.Unavailable;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * BuddyCast, which finds the users of most similar taste. Each round a node meets either a similar
 * node or a random one, and the two show each other their preferences and their buddies: a buddy's
 * buddies are likely to be similar too.
 *
 * <p>A node becomes a buddy only by its own message, and two nodes that have met block each other
 * for a long time, so rounds go to new partners. Requests to a popular node come from being passed
 * on, so that is what stops when it is crowded: its new partners keep it to themselves, and tell
 * their introducers to do the same.
 *
 * <p>Source: Pouwelse and others, "Tribler: a social-based peer-to-peer system" (2008).
 */
final class BuddyCastProtocol {
  private static final int ATTEMPTS = 4;
  private static final int MAX_PENDING = 2 * ATTEMPTS;

  private final ProtocolContext context;
  private final BuddyCastSettings settings;
  private final Consumer<Contacts> onContacts;
  private final Channel<Message> channel;
  private final Contacts contacts;
  private final Candidates candidates;
  private final BlockLists blockLists;
  private final Partners partners;
  private final Offers offers;
  private final DialBackCheck dialBack;
  private final Requests<Message> requests;
  private final Counter received;
  private final Counter refused;
  private final Counter exchanges;
  private Preferences mine = Preferences.none();
  private long round;

  BuddyCastProtocol(
      ProtocolContext context, BuddyCastSettings settings, Consumer<Contacts> onContacts) {
    this.context = context;
    this.settings = settings;
    if (settings.peers != null) {
      context.dependsOn(settings.peers);
    }
    this.onContacts = onContacts;
    this.channel =
        context.channel("buddycast/" + settings.name, MessageFormat.INSTANCE, this::onMessage);
    this.contacts = new Contacts(settings);
    this.candidates = new Candidates(settings.candidates);
    this.blockLists = new BlockLists(context, settings);
    this.partners = new Partners(settings, context.random(), contacts, candidates, blockLists);
    this.offers = new Offers(context, settings, contacts, channel.maxMessageBytes());
    this.dialBack = new DialBackCheck(channel);
    this.requests = new Requests<>(context, MAX_PENDING);
    this.received = context.counter("buddycast.requests-received");
    this.refused = context.counter("buddycast.requests-refused");
    this.exchanges = context.counter("buddycast.exchanges");
    context.every(context.timing().cycle(), this::testReachability);
    context.every(settings.round(context.timing()), this::onRound);
  }

  /** Any thread. */
  Reachability reachability() {
    return dialBack.verdict();
  }

  void setPreferences(Preferences changed) {
    mine = changed;
    offers.show(mine);
    contacts.reassess(mine);
    onContacts.accept(contacts);
  }

  private void testReachability() {
    if (!dialBack.onCycle()) {
      return;
    }
    Optional<Peer> peer =
        anyOf(settings.sample(1)).or(() -> anyOf(contacts.dialable().map(Contact::peer).toList()));
    if (peer.isPresent()) {
      channel.send(peer.get(), Call.PLEASE);
    } else {
      anyOf(context.seeds()).ifPresent(seed -> channel.send(seed, Call.PLEASE));
    }
  }

  private void onRound() {
    blockLists.onRound();
    if (dialBack.verdict() == Reachability.UNKNOWN || requests.pending() == MAX_PENDING) {
      return;
    }
    Optional<Candidate> partner = partners.choose(round++);
    if (partner.isPresent()) {
      ask(partner.get());
    } else if (settings.sample(1).isEmpty()) {
      anyOf(context.seeds()).ifPresent(this::askSuperpeer);
    }
  }

  private void ask(Candidate partner) {
    Peer peer = partner.peer();
    if (!channel.hasRoom(peer)) {
      return;
    }
    candidates.remove(peer.id());
    blockLists.blockSending(peer);
    int[] sent = {0};
    requests.askWith(
        channel,
        peer,
        Retries.every(context.timing().cycle(), ATTEMPTS),
        (id, attempt) -> {
          boolean isTaken = channel.send(peer, offer(id, false));
          sent[0] += isTaken ? 1 : 0;
          return isTaken;
        },
        answer -> {
          if (!(answer instanceof Exchange exchange) || exchange.isCrowded()) {
            tellIntroducer(partner);
          }
        },
        () -> {
          blockLists.unblockSending(peer);
          // A peer is silent only if the channel took every attempt.
          if (sent[0] == ATTEMPTS) {
            tellIntroducer(partner);
            contacts.remove(peer);
            onContacts.accept(contacts);
          }
        });
  }

  private void askSuperpeer(Address seed) {
    requests.askWith(
        Retries.every(context.timing().cycle(), 1),
        (id, attempt) -> channel.send(seed, offer(id, false)),
        answer -> {},
        () -> {});
  }

  private void tellIntroducer(Candidate unavailable) {
    Peer introducer = unavailable.introducer();
    if (introducer != null) {
      channel.send(introducer, new Unavailable(unavailable.peer().id()));
    }
  }

  private void onMessage(Peer from, Message message) {
    if (message instanceof Exchange exchange && exchange.sender().peer().id() == from.id()) {
      if (exchange.isAnswer()) {
        requests.answer(exchange.id(), exchange);
        meet(from, exchange);
      } else {
        onRequest(from, exchange);
      }
    } else if (message instanceof Busy busy) {
      requests.answer(busy.id(), busy);
      hearOf(busy.randomPeers(), from);
    } else if (message instanceof Unavailable unavailable) {
      contacts.close(unavailable.peerId());
    } else if (message instanceof Call call) {
      dialBack.onCall(from, call);
    }
  }

  private void onRequest(Peer from, Exchange request) {
    received.increment();
    dialBack.onDialled();
    if (blockLists.admit(from, request.id())) {
      channel.reply(offer(request.id(), true));
      meet(from, request);
    } else {
      refused.increment();
      channel.reply(offers.busy(request.id()));
    }
  }

  private void meet(Peer partner, Exchange shown) {
    blockLists.blockSending(partner);
    candidates.remove(partner.id());
    contacts.add(partner, shown, settings.similarity(mine, shown.sender().preferences()));
    exchanges.increment();
    onContacts.accept(contacts);
    for (Taste buddy : shown.buddies()) {
      if (blockLists.mayAsk(buddy.peer()) && !candidates.isMeasured(buddy.peer().id())) {
        double similarity = settings.similarity(mine, buddy.preferences());
        candidates.addSimilar(new Candidate(buddy.peer(), similarity, partner));
      }
    }
    hearOf(shown.randomPeers(), partner);
  }

  private void hearOf(List<Peer> strangers, Peer introducer) {
    strangers.stream()
        .filter(blockLists::mayAsk)
        .forEach(it -> candidates.addStranger(it, introducer));
  }

  private Exchange offer(long id, boolean isAnswer) {
    boolean isDialable = dialBack.verdict() == Reachability.DIALABLE;
    return offers.exchange(id, isAnswer, isDialable, blockLists.isCrowded());
  }

  private <T> Optional<T> anyOf(List<T> list) {
    return list.isEmpty()
        ? Optional.empty()
        : Optional.of(list.get(context.random().nextInt(list.size())));
  }
}
