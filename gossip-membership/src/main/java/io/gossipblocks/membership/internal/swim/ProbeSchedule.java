package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.membership.internal.list.MemberRecord;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Probes this node's successor by hashed id each cycle, so that every member is probed every cycle
 * at a constant cost. Past one that fails it goes on at once with two, then four and so on, until
 * it meets a member that answers, which looks after those beyond.
 */
final class ProbeSchedule {
  private static final int MAX_WIDTH = 64;

  private final Local local;
  private final Probes probes;
  private final Consumer<MemberRecord> suspect;
  private int outstanding;
  private boolean haveAllFailed;

  ProbeSchedule(Local local, Probes probes, Consumer<MemberRecord> suspect) {
    this.local = local;
    this.probes = probes;
    this.suspect = suspect;
  }

  /** Returns the member whose probe has begun, if the last has ended. */
  Optional<Peer> onCycle() {
    return outstanding > 0 ? Optional.empty() : probeNext(1);
  }

  private Optional<Peer> probeNext(int width) {
    List<MemberRecord> targets = local.list().successors(local.context().self().id(), width);
    outstanding = targets.size();
    haveAllFailed = true;
    for (MemberRecord target : targets) {
      probes.start(target.peer(), null, outcome -> onOutcome(target, outcome, width));
    }
    return targets.stream().findFirst().map(MemberRecord::peer);
  }

  private void onOutcome(MemberRecord target, Probes.Outcome outcome, int width) {
    if (outcome == Probes.Outcome.FAILED) {
      suspect.accept(target);
    } else {
      haveAllFailed = false;
    }
    if (--outstanding == 0 && haveAllFailed) {
      probeNext(Math.min(2 * width, MAX_WIDTH));
    }
  }
}
