package io.gossipblocks.runtime.internal.engine;

import io.gossipblocks.api.Address;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Counts what goes wrong on a node, and logs each kind now and then. Any thread. */
public final class Incidents {
  private final Engine engine;

  Incidents(Engine engine) {
    this.engine = engine;
  }

  /** Records that something was dropped. */
  public void dropped(Drop why, @Nullable Address other) {
    engine.counters.named(why.counter).increment();
    if (why.warning != null && isDue(why.counter)) {
      Log.LOG.warn(
          "{} dropped a message{}: {} (see the counter {})",
          engine.self,
          other == null ? "" : " exchanged with " + other,
          why.warning,
          why.counter);
    }
  }

  /** Logs a warning, unless one of its kind was logged lately. */
  public void warn(String kind, String message) {
    if (isDue(kind)) {
      Log.LOG.warn("{}: {}", engine.self, message);
    }
  }

  /** Records that a protocol, listener or resource threw. */
  public void failed(String what, Throwable failure) {
    engine.counters.named("failures." + what).increment();
    if (isDue(what + failure.getClass().getName())) {
      Log.LOG.error("{}: a {} threw; the node goes on", engine.self, what, failure);
    }
    engine.host.onFailure(failure);
  }

  private boolean isDue(String kind) {
    synchronized (engine.settings.warnings()) {
      return engine.settings.warnings().isDue(kind, engine.host.nanoTime());
    }
  }

  /** Starts the logging framework only when there is something to say. */
  private static final class Log {
    static final Logger LOG = LoggerFactory.getLogger("io.gossipblocks.runtime.GossipNode");
  }
}
