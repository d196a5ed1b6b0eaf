package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Channel;
import io.gossipblocks.store.internal.local.Local;

/** The means to speak with other nodes' stores, and what is known of them. */
public record Peers(
    SyncChannel channel,
    Acquaintances acquaintances,
    Storeless storeless,
    Suspension suspension,
    Inquiries inquiries) {
  /** Opens the channel, whose requests and answers all pass {@code receiver}. */
  public static Peers of(Local local, Channel.Receiver<SyncMessage> receiver) {
    SyncChannel channel = new SyncChannel(local, receiver);
    Acquaintances acquaintances = new Acquaintances(local.context());
    Storeless storeless = new Storeless(local, channel);
    Suspension suspension = new Suspension(local, channel);
    return new Peers(
        channel,
        acquaintances,
        storeless,
        suspension,
        new Inquiries(local, channel, acquaintances, storeless, suspension));
  }
}
