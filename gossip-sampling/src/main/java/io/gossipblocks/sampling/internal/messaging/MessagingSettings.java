package io.gossipblocks.sampling.internal.messaging;

import io.gossipblocks.api.internal.Settings;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The settings of messaging, as {@code Messaging} explains them. */
public final class MessagingSettings extends Settings<MessagingSettings> {
  public String name = "messaging";
  public int concurrency = 64;
  public int backlog = 16_384;

  /** Null follows the node's timing. */
  public @Nullable Duration deadline;
}
