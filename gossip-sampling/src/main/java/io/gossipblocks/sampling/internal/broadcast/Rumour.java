package io.gossipblocks.sampling.internal.broadcast;

import io.gossipblocks.api.Peer;
import java.util.List;

/** What broadcasting nodes tell each other. */
sealed interface Rumour {
  /** A broadcast itself. Its age leaves out the time spent in transit. */
  @SuppressWarnings("ArrayRecordComponent") // Never changed, and never compared as a record.
  record Payload(Peer origin, long sequence, long ageMillis, String topic, byte[] bytes)
      implements Rumour {
    Id id() {
      return new Id(origin.id(), origin.incarnation(), sequence);
    }

    Payload aged(long millis) {
      return new Payload(origin, sequence, millis, topic, bytes);
    }
  }

  /**
   * The sender holds these payloads. A digest asks in return for those that it does not list.
   *
   * @param largestBytes the size of the largest, which tells how long a fetch may take
   */
  record Have(boolean isDigest, List<Id> ids, int largestBytes) implements Rumour {
    static final int MAX_IDS = 2048;
  }

  /** Asks for a payload. */
  record Want(Id id) implements Rumour {}
}
