package io.gossipblocks.system.fuzz;

import io.gossipblocks.api.Peer;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.system.swarm.Swarm;
import io.gossipblocks.system.swarm.Wiretap;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;

/**
 * Messages for every decoder of a node that runs every block, sent by another member. No block may
 * throw, and after each batch of messages the cluster must converge and work. That check costs too
 * much for each input, so a finding is saved as one input that holds the whole batch.
 */
final class MessagesTarget implements Target {
  private static final int BATCH = 4000;
  private static final int MESSAGES_PER_CYCLE = 100;
  private static final int NODES = 3;

  /** Between them, these seeds choose every kind of DHT, slicing and centrality. */
  private static final long[] SEEDS = {1, 2, 3, 11};

  private static final int CHANNELS = 256 / SEEDS.length;

  private final Victim[] victims = new Victim[SEEDS.length];

  /** Returns a few real messages of each kind, as told by the channel and the first byte. */
  @Override
  public List<byte[]> corpus() {
    Map<String, byte[]> corpus = new TreeMap<>();
    for (int variant = 0; variant < SEEDS.length; variant++) {
      int firstTag = variant * CHANNELS;
      List<String> channels = new ArrayList<>();
      Wiretap tap =
          new Wiretap(
              (channel, format, message) -> {
                int tag = firstTag + channels.indexOf(channel);
                String kind = tag + " " + message[0] + " " + Math.getExponent(message.length);
                if (message.length < 1000) {
                  corpus.put(kind, Records.of(tag, List.of(message)));
                }
                return message;
              });
      Swarm swarm = Swarm.tapped(SEEDS[variant], 12, tap);
      channels.addAll(tap.channelsOf(swarm.simulator().node(0).self()));
      swarm.simulator().network().loss(0.1);
      swarm.work(35);
      swarm.simulator().node(11).leave();
      swarm.simulator().addNode();
      swarm.work(10);
    }
    return List.copyOf(corpus.values());
  }

  /** A record's tag gives the cluster and the channel. */
  @Override
  public void take(byte[] input) {
    Records.read(
        input,
        (tag, message) -> {
          int variant = tag / CHANNELS % SEEDS.length;
          if (victims[variant] == null) {
            victims[variant] = new Victim(variant);
          }
          victims[variant].take(tag, message);
        });
  }

  @Override
  public void finish() {
    Arrays.stream(victims).filter(Objects::nonNull).forEach(Victim::finish);
  }

  private final class Victim {
    private final int variant;
    private final Wiretap tap = new Wiretap((channel, format, message) -> message);
    private final WireWriter batch = new WireWriter();
    private final Swarm swarm;
    private final List<String> channels;
    private int count;

    Victim(int variant) {
      this.variant = variant;
      swarm = Swarm.tapped(SEEDS[variant], NODES, tap);
      channels = tap.channelsOf(node(0));
      swarm.work(10);
    }

    private Peer node(int index) {
      return swarm.simulator().node(index).self();
    }

    void take(int tag, byte[] message) {
      Records.write(batch, tag, message);
      tap.send(node(0), node(1), channels.get(tag % CHANNELS % channels.size()), message);
      // Without delay, a message is handled while the fuzzer still watches its input.
      swarm.simulator().network().delay(Duration.ZERO);
      savingBatch(() -> swarm.simulator().run(Duration.ZERO));
      swarm.simulator().network().delay(Duration.ofMillis(50));
      if (++count % MESSAGES_PER_CYCLE == 0) {
        savingBatch(() -> swarm.work(1));
      }
      if (count == BATCH) {
        finish();
      }
    }

    void finish() {
      victims[variant] = null;
      savingBatch(swarm::requireRecovery);
    }

    private void savingBatch(Runnable step) {
      try {
        step.run();
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError(e.getMessage() + "; the batch is in " + save(), e);
      }
    }

    private Path save() {
      try {
        return Files.write(Files.createTempFile("batch", ""), batch.toByteArray());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }
}
