package io.gossipblocks.runtime.internal.engine;

/**
 * Starts the checks for faults that show no symptom, on a peer to which a real node is sending
 * anyway. Simulated nodes share one timing and have no MTU, and so need none.
 */
public final class Surveys {
  private static final int PERIOD_CYCLES = 300;

  /** A node that says less than this is left in peace. */
  private static final int FIRST_DATAGRAMS = 32;

  /** Middling datagrams earn a check once it costs half a percent of them. */
  private static final int BYTES_PER_SIZE_CHECK = 256 << 10;

  /** A transport that takes more than Ethernet does cuts it up itself. */
  private static final int LARGEST_CHECKED = 1500;

  private final Engine engine;
  private int datagrams;
  private long uncheckedBytes;
  private long cycleCheckAt;
  private long sizeCheckAt;

  /** Makes the surveys of one node. */
  public Surveys(Engine engine) {
    this.engine = engine;
  }

  /** Sees a datagram that has left. */
  public void afterSending(Datagram datagram) {
    if (datagrams < FIRST_DATAGRAMS) {
      datagrams++;
      return;
    }
    long now = engine.host.nanoTime();
    if (now >= cycleCheckAt && (datagram.flags() & Datagram.ANSWERS) != 0) {
      cycleCheckAt = now + PERIOD_CYCLES * engine.cycleNanos;
      engine.diagnosis().cycle().ask(destinationOf(datagram));
    }
    int full = engine.settings.datagramBytes();
    int size = datagram.size() + engine.sealBytes();
    if (size > EngineSettings.MIN_DATAGRAM_BYTES && full <= LARGEST_CHECKED) {
      uncheckedBytes += size;
      if (now >= sizeCheckAt && (4 * size > 3 * full || uncheckedBytes > BYTES_PER_SIZE_CHECK)) {
        sizeCheckAt = now + PERIOD_CYCLES * engine.cycleNanos;
        uncheckedBytes = 0;
        engine.diagnosis().size().start(destinationOf(datagram));
      }
    }
  }

  private static Destination destinationOf(Datagram datagram) {
    return new Destination(datagram.address(), datagram.recipient(), false);
  }
}
