package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.Peer;
import io.gossipblocks.membership.internal.list.MemberRecord;
import io.gossipblocks.membership.internal.message.Accusation;
import io.gossipblocks.membership.internal.message.Message.Confirm;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a suspect has failed. Its witnesses, the five members after it by hashed id,
 * probe it without a break, as the observers of Rapid do (Suresh and others, 2018), and tell each
 * other of each probe that fails. Two such confirmations cut Lifeguard's timer to its minimum,
 * whatever the cluster's size.
 *
 * <p>A node gives a verdict only at the end of a failed probe of its own, made while it was
 * healthy. So no node fails a member merely because it has missed the refutation.
 */
final class Witnesses {
  private static final int WITNESSES = 5;
  private static final int CONFIRMATIONS = 2;
  private static final int LONGEST_TO_SHORTEST = 6;
  private static final int MAX_PROBES = 64;

  /** One record in doubt. It is closed when the record changes. */
  private static final class Case {
    final MemberRecord record;
    final long openedAt;
    final Set<Long> confirmers = new LinkedHashSet<>();

    /** Some other node's verdict, of unknown age. */
    @Nullable Accusation hearsay;

    boolean isBusy;

    Case(MemberRecord record, long openedAt) {
      this.record = record;
      this.openedAt = openedAt;
    }
  }

  private final Local local;
  private final Probes probes;
  private final Dissemination dissemination;
  private final Map<Long, Case> cases = new LinkedHashMap<>();
  private final Deque<Case> waiting = new ArrayDeque<>();
  private int probing;

  Witnesses(Local local, Probes probes, Dissemination dissemination) {
    this.local = local;
    this.probes = probes;
    this.dissemination = dissemination;
    local.list().observe(this::onChange);
  }

  /** Takes the record of a member whose probe has failed. */
  void suspect(MemberRecord record) {
    if (record.isAlive() && record.equals(local.list().get(record.id()))) {
      local.count("suspicions");
      dissemination.declare(record.withState(MemberRecord.State.SUSPECT));
    }
  }

  /**
   * Says whether to believe that a live member has failed, and looks into it if not. A verdict from
   * the far side of a partition that has healed must evict nobody.
   */
  boolean believes(MemberRecord held, MemberRecord verdict, boolean isFresh) {
    Case open = cases.computeIfAbsent(held.id(), id -> new Case(held, local.now()));
    if (!held.isAlive() && (isFresh || local.now() - open.openedAt >= local.suspicion())) {
      return true;
    }
    open.hearsay = new Accusation(verdict.revision(), true);
    consider(open);
    return false;
  }

  void onConfirm(Peer from, Confirm confirm) {
    Case open = cases.get(confirm.member());
    if (open != null
        && open.record.revision() == confirm.revision()
        && isAmong(witnessesOf(open), from.id())) {
      open.confirmers.add(from.id());
    }
  }

  /** The witnesses change as they are suspected themselves. */
  void onCycle() {
    List.copyOf(cases.values()).forEach(this::consider);
  }

  private void onChange(@Nullable MemberRecord old, MemberRecord now) {
    if (old != null) {
      cases.remove(now.id());
    }
    if (now.state() == MemberRecord.State.SUSPECT && !local.isSelf(now.id())) {
      Case open = new Case(now, local.now());
      cases.put(now.id(), open);
      consider(open);
    }
  }

  private void consider(Case open) {
    if (!open.isBusy
        && (open.hearsay != null
            || local.now() - open.openedAt >= LONGEST_TO_SHORTEST * local.suspicion()
            || isAmong(witnessesOf(open), local.context().self().id()))) {
      open.isBusy = true;
      waiting.add(open);
    }
    proceed();
  }

  private void proceed() {
    while (probing < MAX_PROBES && !waiting.isEmpty()) {
      Case next = waiting.remove();
      if (isOpen(next)) {
        probing++;
        probes.start(
            next.record.peer(),
            next.hearsay != null ? next.hearsay : new Accusation(next.record.revision(), false),
            outcome -> onOutcome(next, outcome));
      }
    }
  }

  private void onOutcome(Case open, Probes.Outcome outcome) {
    probing--;
    open.isBusy = false;
    if (isOpen(open) && outcome == Probes.Outcome.FAILED) {
      onFailedProbe(open);
    } else if (isOpen(open) && outcome == Probes.Outcome.ANSWERED) {
      open.confirmers.clear();
      open.hearsay = null;
      if (open.record.isAlive()) {
        cases.remove(open.record.id());
      }
    }
    proceed();
  }

  private void onFailedProbe(Case open) {
    if (open.record.isAlive()) {
      suspect(open.record);
      return;
    }
    List<MemberRecord> witnesses = witnessesOf(open);
    open.confirmers.add(local.context().self().id());
    if (local.now() - open.openedAt >= timeout(open, witnesses.size())) {
      local.count("verdicts");
      dissemination.declare(open.record.withState(MemberRecord.State.FAILED));
      return;
    }
    Confirm confirm = new Confirm(open.record.id(), open.record.revision());
    witnesses.stream()
        .filter(witness -> !local.isSelf(witness.id()))
        .forEach(witness -> local.channel().send(witness.peer(), confirm));
    consider(open);
  }

  private long timeout(Case open, int witnesses) {
    int needed = Math.max(1, Math.min(CONFIRMATIONS, witnesses));
    double progress = StrictMath.log1p(open.confirmers.size()) / StrictMath.log1p(needed);
    double times = LONGEST_TO_SHORTEST - (LONGEST_TO_SHORTEST - 1) * Math.min(1, progress);
    return (long) (times * local.suspicion());
  }

  private boolean isOpen(Case open) {
    return open.equals(cases.get(open.record.id()));
  }

  private List<MemberRecord> witnessesOf(Case open) {
    return local.list().successors(open.record.id(), WITNESSES);
  }

  private static boolean isAmong(List<MemberRecord> records, long id) {
    return records.stream().anyMatch(record -> record.id() == id);
  }
}
