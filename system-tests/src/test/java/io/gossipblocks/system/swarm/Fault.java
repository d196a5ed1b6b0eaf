package io.gossipblocks.system.swarm;

import java.util.EnumSet;
import java.util.Set;

/** What can befall a cluster. {@link Storm} inflicts them. */
enum Fault {
  LOSS,
  DUPLICATION,
  CLOCK_JUMP,
  KEY_ROTATION,
  DELAY,
  ONE_WAY_CUT,
  PARTITION,
  PAUSE,
  CRASH,
  MASS_CRASH,
  LEAVE,
  RESTART,
  RESTART_ALL,
  LOST_DISK,
  FULL_DISK,
  JOIN,
  CHURN,
  NARROW_LINK,
  REINSTALL,
  SUSPENSION,
  SLOW_DISK,
  STALLED_DISK,
  ZONE_OUTAGE,
  RESTART_ONE_BY_ONE,
  ROLLING_RESTART,
  SCALE_UP,
  SCALE_DOWN,
  CHANGED_SETTINGS;

  /** Those under which every node stays within reach of the others. */
  static final Set<Fault> GENTLE = EnumSet.range(LOSS, KEY_ROTATION);

  /** Those that an {@link Operator} meets every month. */
  static final Set<Fault> ROUTINE = EnumSet.range(SUSPENSION, CHANGED_SETTINGS);

  /** Those under which nothing goes wrong: every node that stops has left gracefully. */
  static final Set<Fault> ORDERLY =
      EnumSet.of(
          DUPLICATION, KEY_ROTATION, JOIN, ROLLING_RESTART, SCALE_UP, SCALE_DOWN, CHANGED_SETTINGS);
}
