package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.internal.buddycast.Message.Exchange;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The nodes met at first hand: taste buddies, random peers, and those that cannot be dialled. */
final class Contacts {
  /** A partner, what is passed on of it, and whether it may be passed on at all. */
  record Contact(
      Peer peer, Preferences preferences, double similarity, Taste brief, boolean isOpen) {
    Contact closed() {
      return new Contact(peer, preferences, similarity, brief, false);
    }
  }

  private final BuddyCastSettings settings;
  private final List<Contact> buddies = new ArrayList<>();
  private final List<Contact> random = new ArrayList<>();
  private final List<Contact> undialable = new ArrayList<>();

  Contacts(BuddyCastSettings settings) {
    this.settings = settings;
  }

  /** Returns the buddies, most similar first. */
  List<Contact> buddies() {
    return buddies;
  }

  List<Contact> random() {
    return random;
  }

  List<Contact> undialable() {
    return undialable;
  }

  Stream<Contact> dialable() {
    return Stream.concat(buddies.stream(), random.stream());
  }

  /** Files a partner. If it beats the least similar buddy, that one drops to the random peers. */
  void add(Peer peer, Exchange shown, double similarity) {
    removeIf(old -> old.id() == peer.id());
    Taste taste = shown.sender();
    Taste brief = taste.latest(settings.sentPerBuddy);
    Contact contact = new Contact(peer, taste.preferences(), similarity, brief, !shown.isCrowded());
    if (shown.isDialable()) {
      buddies.add(contact);
      sortBuddies();
    } else {
      append(undialable, contact, settings.undialablePeers);
    }
  }

  /** Measures every dialable contact against this user's new preferences. */
  void reassess(Preferences mine) {
    List<Contact> all = dialable().map(contact -> measured(contact, mine)).toList();
    buddies.clear();
    random.clear();
    buddies.addAll(all);
    sortBuddies();
  }

  /** Stops passing a node on, until it is met again. */
  void close(long id) {
    buddies.replaceAll(contact -> contact.peer.id() == id ? contact.closed() : contact);
    random.replaceAll(contact -> contact.peer.id() == id ? contact.closed() : contact);
  }

  /** Drops one life of a node, but not a later one. */
  void remove(Peer silent) {
    removeIf(silent::equals);
  }

  private void removeIf(Predicate<Peer> test) {
    for (List<Contact> list : List.of(buddies, random, undialable)) {
      list.removeIf(contact -> test.test(contact.peer));
    }
  }

  private Contact measured(Contact old, Preferences mine) {
    double similarity = settings.similarity(mine, old.preferences);
    return new Contact(old.peer, old.preferences, similarity, old.brief, old.isOpen);
  }

  private void sortBuddies() {
    buddies.sort(Comparator.comparingDouble(Contact::similarity).reversed());
    while (buddies.size() > settings.buddies) {
      append(random, buddies.remove(buddies.size() - 1), settings.randomPeers);
    }
  }

  private static void append(List<Contact> list, Contact contact, int limit) {
    list.add(contact);
    if (list.size() > limit) {
      list.remove(0);
    }
  }
}
