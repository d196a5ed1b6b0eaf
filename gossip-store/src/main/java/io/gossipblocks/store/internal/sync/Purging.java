package io.gossipblocks.store.internal.sync;

import io.gossipblocks.api.Peer;
import io.gossipblocks.store.internal.copies.Notes;
import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Version;
import io.gossipblocks.store.internal.local.Local;
import io.gossipblocks.store.internal.local.StoreSettings;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which tombstones may go, and keeps a node that missed them from bringing their keys back.
 *
 * <p>Tombstones from before the <em>horizon</em> are purged. Nodes pass the horizon on, and only
 * one that has been in touch for a whole retention moves it, so time in which the cluster is down
 * does not count. A node that has been out of touch for half a retention serves nothing until it
 * has heard the horizon. If that has come near its last contact, an {@link Audit} sorts its copies
 * first.
 */
public final class Purging {
  private static final int SAVES_PER_RETENTION = 16;

  /**
   * In this share of a retention, a write is taken to have reached all holders that are in touch.
   */
  private static final int REPAIRS_PER_RETENTION = 8;

  private static final Logger LOG = LoggerFactory.getLogger(Purging.class);

  private final Local local;
  private final SyncChannel channel;
  private final Inquiries inquiries;
  private final SetAside setAside;
  private final long retention;
  private final Set<Peer> heard = new LinkedHashSet<>();
  private long inTouchSince;
  private long savedAt = Notes.UNKNOWN;
  private @Nullable Audit audit;
  private boolean auditing;

  public Purging(Local local, Peers peers, SetAside setAside) {
    this.local = local;
    this.channel = peers.channel();
    this.inquiries = peers.inquiries();
    this.setAside = setAside;
    this.retention = local.settings().retention;
  }

  public void onLoaded() {
    Notes notes = local.copies().notes();
    inTouchSince = local.clock().millis();
    // Nobody will keep these up to date; and times in the future mean that the clock was set back.
    if (notes.lastContact != Notes.UNKNOWN && !isOn()) {
      notes.lastContact = Notes.UNKNOWN;
      notes.horizon = Notes.UNKNOWN;
      local.copies().saveNotes();
    } else if (notes.lastContact > inTouchSince) {
      notes.horizon = Entry.bounded(notes.horizon - (notes.lastContact - inTouchSince));
      notes.lastContact = inTouchSince;
    }
  }

  boolean isOn() {
    return retention != StoreSettings.KEEP;
  }

  /** Returns whether this node's copies are loaded, and cannot bring a key back that has ended. */
  public boolean mayServe() {
    return local.copies().isLoaded()
        && !local.clock().isInDoubt()
        && (!isOn()
            || local.clock().millis() - local.copies().notes().lastContact <= retention / 2);
  }

  /** One stamped in the future stays: a write that did not see it could not beat its last copy. */
  boolean isPurged(Version version, long diesAt) {
    return isOn()
        && diesAt <= local.copies().notes().horizon
        && local.clock().millisAhead(version.stamp()) < 0;
  }

  public Horizon horizon(long id) {
    long age = local.clock().millis() - local.copies().notes().horizon;
    return new Horizon(id, Entry.bounded(age), mayServe());
  }

  public void onCycle() {
    if (!isOn() || auditing || local.clock().isInDoubt() || local.heldRanges().held().isEmpty()) {
      return;
    }
    if (local.copies().isInTrouble()) {
      // It misses tombstones as surely as one that is away. The commit shows when that is over.
      local.copies().saveNotes();
      return;
    }
    if (audit != null) {
      proceed(audit);
      return;
    }
    List<Peer> contacts = local.heldRanges().neighbours();
    long now = local.clock().millis();
    if (!contacts.isEmpty() && mayServe()) {
      ask(contacts.get(local.context().random().nextInt(contacts.size())), now);
    } else if (!contacts.isEmpty()) {
      contacts.forEach(contact -> ask(contact, now));
    } else if (local.quorums().needed(local.settings().copies, 1) == 1) {
      touch(now);
    }
  }

  /** Ages count from the asking, so that no delay can move the horizon forward. */
  private void ask(Peer contact, long askedAt) {
    channel.ask(
        contact,
        AskHorizon::new,
        answer -> {
          if (answer instanceof Horizon horizon && audit == null && !local.clock().isInDoubt()) {
            onHorizon(contact, horizon, askedAt);
          }
        },
        () -> {});
  }

  private void onHorizon(Peer from, Horizon theirs, long askedAt) {
    Notes notes = local.copies().notes();
    notes.horizon = Math.max(notes.horizon, askedAt - Math.max(theirs.age(), retention));
    if (mayServe()) {
      touch(askedAt);
      return;
    }
    List<Peer> contacts = local.heldRanges().neighbours();
    heard.add(from);
    heard.retainAll(contacts);
    if (!theirs.sure() && !heard.containsAll(contacts)) {
      return;
    }
    local.heldRanges().fallBehind();
    long repairedBefore = notes.lastContact - retention / REPAIRS_PER_RETENTION;
    if (notes.lastContact != Notes.UNKNOWN && notes.horizon > repairedBefore) {
      LOG.warn(
          "This node has been away while tombstones were purged, so it checks its {} copies before it serves",
          local.index().size());
      audit = new Audit(local, channel, inquiries, setAside, repairedBefore);
      proceed(audit);
    } else {
      touch(askedAt);
    }
  }

  private void proceed(Audit running) {
    auditing = true;
    running.proceed(
        done -> {
          auditing = false;
          if (done) {
            audit = null;
            setAside.report();
            touch(local.clock().millis());
          }
        });
  }

  private void touch(long at) {
    Notes notes = local.copies().notes();

    heard.clear();
    if (!mayServe()) {
      inTouchSince = at;
    }
    notes.lastContact = Math.max(notes.lastContact, at);
    if (at - inTouchSince >= retention) {
      notes.horizon = Math.max(notes.horizon, at - retention);
    }
    if (at - savedAt >= retention / SAVES_PER_RETENTION) {
      savedAt = at;
      local.copies().saveNotes();
    }
  }
}
