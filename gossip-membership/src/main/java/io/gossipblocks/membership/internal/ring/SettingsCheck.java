package io.gossipblocks.membership.internal.ring;

import io.gossipblocks.api.Channel;
import io.gossipblocks.api.Key;
import io.gossipblocks.api.Peer;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Warnings;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Nodes whose settings differ build different rings from the same list, and nothing else would show
 * it. So each tells a random member the hash of its own now and then.
 */
final class SettingsCheck {
  private static final Logger LOG = LoggerFactory.getLogger(SettingsCheck.class);
  private static final int CYCLES_APART = 16;

  private static final WireFormat<Long> HASH =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, Long hash) {
          out.writeLong(hash);
        }

        @Override
        public Long read(WireReader in) {
          return in.readLong();
        }
      };

  private final ProtocolContext context;
  private final HashRingSettings settings;
  private final long hash;
  private final Warnings warnings = new Warnings();

  private SettingsCheck(ProtocolContext context, HashRingSettings settings) {
    this.context = context;
    this.settings = settings;
    this.hash = Key.of(settings.zoneTag + " " + settings.selector.tags()).value();
  }

  static void start(ProtocolContext context, HashRingSettings settings, Supplier<List<Peer>> live) {
    SettingsCheck check = new SettingsCheck(context, settings);
    Channel<Long> channel = context.channel("ring-settings/" + settings.name, HASH, check::compare);
    context.every(
        context.timing().cycle().multipliedBy(CYCLES_APART),
        () -> {
          List<Peer> peers = live.get();
          if (!peers.isEmpty()) {
            channel.send(peers.get(context.random().nextInt(peers.size())), check.hash);
          }
        });
  }

  private void compare(Peer from, long theirs) {
    if (theirs == hash) {
      return;
    }
    context.counter("ring.other-settings").increment();
    if (warnings.isDue("settings", context.nanoTime())) {
      LOG.warn(
          "{} runs the ring '{}' with other settings than {}, which has spreadOver({}) and only({})."
              + " They disagree on who holds a key until all nodes have the same",
          from,
          settings.name,
          context.self(),
          settings.zoneTag,
          settings.selector);
    }
  }
}
