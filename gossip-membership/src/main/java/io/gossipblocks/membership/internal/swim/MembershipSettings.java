package io.gossipblocks.membership.internal.swim;

import io.gossipblocks.api.internal.Settings;
import java.time.Duration;
import java.util.Collections;
import java.util.SortedMap;
import org.jspecify.annotations.Nullable;

/** The member list's settings. */
public final class MembershipSettings extends Settings<MembershipSettings> {
  public String name = "members";
  public SortedMap<String, String> tags = Collections.emptySortedMap();

  /** Null for the default, which follows the timing. */
  public @Nullable Duration suspicion;

  public Duration retention = Duration.ofMinutes(5);
}
