package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.internal.Throttle;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.list.Tags;
import io.gossipblocks.membership.internal.message.Message.News;
import io.gossipblocks.membership.internal.message.MessageFormat;
import io.gossipblocks.membership.internal.message.Notice;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Floods each record that is new to this node, once: to three random members, which makes it take a
 * logarithmic time, and to its successor, which makes it reach everybody unless a message is lost.
 * {@link Repair} brings what is lost, so nothing is queued for later or replayed after a partition.
 */
final class Dissemination {
  private static final int FANOUT = 3;

  /** The first hop is the only one that no other makes up for. */
  private static final int FIRST_FANOUT = 8;

  private static final int FAREWELL_FANOUT = 32;

  /** A record to send, and the tags that the receivers probably have. */
  private record Pending(MemberRecord record, @Nullable Tags base) {}

  private final Local local;
  private final Throttle throttle;
  private Map<Long, Pending> pending = new LinkedHashMap<>();
  private int fanout = FANOUT;

  Dissemination(Local local) {
    this.local = local;
    Duration gap = local.context().timing().roundTrip().dividedBy(10);
    this.throttle = new Throttle(local.context(), gap, this::flush);
  }

  /** Lists and floods a record that was made here. */
  void declare(MemberRecord record) {
    MemberRecord old = local.list().get(record.id());
    local.list().put(record);
    fanout = Math.max(fanout, FIRST_FANOUT);
    forward(record, old);
    if (old != null && !local.isSelf(record.id())) {
      // A paused member finds this when it wakes, and so knows what has been said of it.
      send(List.of(record.peer()), List.of(local.notice(record).withoutTags()), true);
    }
  }

  /** Floods this node's last record now. Those who get it may be leaving too, so many do. */
  void declareLast(MemberRecord record) {
    declare(record);
    fanout = FAREWELL_FANOUT;
    flush();
  }

  void forward(MemberRecord record, @Nullable MemberRecord old) {
    Pending earlier = pending.get(record.id());
    Tags base = earlier != null ? earlier.base() : old == null ? null : old.allTags();
    pending.put(record.id(), new Pending(record, base));
    throttle.request();
  }

  /** Sends notices in messages that need one datagram each, where a notice does. */
  void send(List<Peer> targets, List<Notice> notices, boolean isFresh) {
    int room = local.channel().maxUnsplitBytes() - Integer.BYTES;
    for (int from = 0, to = 0; from < notices.size(); from = to) {
      int bytes = MessageFormat.sizeOfNotice(notices.get(to++));
      for (; to < notices.size(); to++) {
        bytes += MessageFormat.sizeOfNotice(notices.get(to));
        if (bytes > room) {
          break;
        }
      }
      News news = new News(List.copyOf(notices.subList(from, to)), isFresh);
      for (Peer target : targets) {
        if (!local.channel().hasRoom(target) || !local.channel().send(target, news)) {
          local.count("news-deferred");
        }
      }
    }
  }

  private void flush() {
    List<Peer> targets = local.list().randomAlive(fanout);
    for (MemberRecord next : local.list().successors(local.context().self().id(), 1)) {
      if (!targets.contains(next.peer())) {
        targets.add(next.peer());
      }
    }
    List<Notice> notices = pending.values().stream().map(this::noticeOf).toList();
    pending = new LinkedHashMap<>();
    fanout = FANOUT;
    send(targets, notices, true);
  }

  private Notice noticeOf(Pending item) {
    Notice whole = local.notice(item.record());
    Tags tags = item.record().allTags();
    Tags base = item.base();
    int room = local.channel().maxMessageBytes() - Notice.OVERHEAD;
    if (tags.equals(base)) {
      return whole.withoutTags();
    }
    if (tags.bytes() <= Math.min(Notice.SMALL_TAGS, room)) {
      return whole;
    }
    Notice bare = whole.withoutTags();
    if (base == null) {
      return bare;
    }
    Notice changes = new Notice(bare.record(), bare.remainingMillis(), tags.changesSince(base));
    return MessageFormat.sizeOfNotice(changes) <= room ? changes : bare;
  }
}
