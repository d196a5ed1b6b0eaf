package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Counter;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.membership.internal.list.MemberList;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.message.Message;
import io.gossipblocks.membership.internal.message.Notice;
import java.time.Duration;

/**
 * What all parts of one node's protocol work with. Times are in nanoseconds.
 *
 * @param suspicion the shortest time from a suspicion to the verdict
 * @param patience the suspicion, or its default if that is longer: the unit of the long waits
 */
record Local(
    ProtocolContext context,
    MembershipSettings settings,
    MemberList list,
    Channel<Message> channel,
    long cycle,
    long suspicion,
    long patience) {

  static Local of(ProtocolContext context, MembershipSettings settings, Channel<Message> channel) {
    long cycle = context.timing().cycle().toNanos();
    long usual = Math.max(3 * cycle, Duration.ofSeconds(3).toNanos());
    Duration set = settings.suspicion;
    long suspicion = set == null ? usual : set.toNanos();
    Counter refused = context.counter(settings.name + ".refused");
    MemberList list = new MemberList(context, settings.retention, refused);
    return new Local(
        context, settings, list, channel, cycle, suspicion, Math.max(suspicion, usual));
  }

  long now() {
    return context.nanoTime();
  }

  boolean isSelf(long id) {
    return id == context.self().id();
  }

  /** Returns a record with its whole tags, ready to be sent. */
  Notice notice(MemberRecord record) {
    return new Notice(record, list.remainingMillis(record), null);
  }

  void count(String event) {
    context.counter(settings.name + "." + event).increment();
  }
}
