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
  CHURN;

  /** Those under which every node stays within reach of the others. */
  static final Set<Fault> GENTLE = EnumSet.range(LOSS, KEY_ROTATION);
}
