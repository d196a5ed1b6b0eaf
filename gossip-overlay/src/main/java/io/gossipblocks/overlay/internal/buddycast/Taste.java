package io.gossipblocks.overlay.internal.buddycast;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.overlay.Preferences;

/**
 * A node and the preferences that are shown of it.
 *
 * @param bytes what the two take on the wire, which is costly to work out for each message
 */
record Taste(Peer peer, Preferences preferences, int bytes) {
  static Taste of(Peer peer, Preferences preferences) {
    WireWriter counter = WireWriter.counting();
    MessageFormat.writeTaste(counter, new Taste(peer, preferences, 0));
    return new Taste(peer, preferences, counter.size());
  }

  Taste latest(int count) {
    return count >= preferences.size() ? this : of(peer, preferences.latest(count));
  }
}
