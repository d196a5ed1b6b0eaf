package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.overlay.Preferences;
import io.gossipblocks.overlay.internal.buddycast.Contacts.Contact;
import io.gossipblocks.overlay.internal.buddycast.Message.Busy;
import io.gossipblocks.overlay.internal.buddycast.Message.Exchange;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Fills messages from this user's preferences and contacts, as far as the transport allows. */
final class Offers {
  private static final int PEERS_WHEN_BUSY = 4;

  private final ProtocolContext context;
  private final BuddyCastSettings settings;
  private final Contacts contacts;
  private final int maxBytes;
  private Taste shown;

  Offers(
      ProtocolContext context, BuddyCastSettings settings, Contacts contacts, int maxMessageBytes) {
    this.context = context;
    this.settings = settings;
    this.contacts = contacts;
    this.maxBytes = maxMessageBytes - MessageFormat.HEADER_BYTES;
    this.shown = Taste.of(context.self(), Preferences.none());
  }

  void show(Preferences mine) {
    shown = Taste.of(context.self(), mine.latest(settings.sentPreferences));
    while (shown.bytes() > maxBytes && shown.preferences().size() > 0) {
      shown = shown.latest(shown.preferences().size() * 3 / 4);
    }
  }

  Exchange exchange(long id, boolean isAnswer, boolean isDialable, boolean isCrowded) {
    int room = maxBytes - shown.bytes();
    List<Peer> randomPeers = new ArrayList<>();
    for (Contact contact : anyOpen(contacts.random(), settings.randomPeers)) {
      if (WireWriter.sizeOfPeer(contact.peer()) <= room) {
        room -= WireWriter.sizeOfPeer(contact.peer());
        randomPeers.add(contact.peer());
      }
    }
    List<Taste> buddies = new ArrayList<>();
    for (Contact buddy : anyOpen(contacts.buddies(), settings.sentBuddies)) {
      if (buddy.brief().bytes() <= room) {
        room -= buddy.brief().bytes();
        buddies.add(buddy.brief());
      }
    }
    return new Exchange(id, isAnswer, isDialable, isCrowded, shown, buddies, randomPeers);
  }

  /** Names others even in a refusal, so that an overrun superpeer still lets newcomers in. */
  Busy busy(long id) {
    List<Contact> others = anyOpen(contacts.dialable().toList(), PEERS_WHEN_BUSY);
    return new Busy(id, others.stream().map(Contact::peer).toList());
  }

  private List<Contact> anyOpen(List<Contact> from, int count) {
    List<Contact> open = new ArrayList<>(from);
    open.removeIf(contact -> !contact.isOpen());
    int chosen = Math.min(count, open.size());
    for (int i = 0; i < chosen; i++) {
      Collections.swap(open, i, context.random().nextInt(i, open.size()));
    }
    return open.subList(0, chosen);
  }
}
