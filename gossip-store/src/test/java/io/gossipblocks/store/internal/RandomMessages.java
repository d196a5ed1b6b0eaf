package io.gossipblocks.store.internal;

import io.gossipblocks.store.internal.entry.Entry;
import io.gossipblocks.store.internal.entry.Span;
import io.gossipblocks.store.internal.entry.Version;
import io.gossipblocks.store.internal.operation.Message;
import io.gossipblocks.store.internal.operation.Message.Found;
import io.gossipblocks.store.internal.operation.Message.Get;
import io.gossipblocks.store.internal.operation.Message.Put;
import io.gossipblocks.store.internal.operation.Message.Refusal;
import io.gossipblocks.store.internal.operation.Message.Refused;
import io.gossipblocks.store.internal.operation.Message.Stored;
import io.gossipblocks.store.internal.sync.SyncMessage;
import io.gossipblocks.store.internal.sync.SyncMessage.AskHorizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Compare;
import io.gossipblocks.store.internal.sync.SyncMessage.Entries;
import io.gossipblocks.store.internal.sync.SyncMessage.Farewell;
import io.gossipblocks.store.internal.sync.SyncMessage.Fetch;
import io.gossipblocks.store.internal.sync.SyncMessage.Horizon;
import io.gossipblocks.store.internal.sync.SyncMessage.Listed;
import io.gossipblocks.store.internal.sync.SyncMessage.Listing;
import io.gossipblocks.store.internal.sync.SyncMessage.Offer;
import io.gossipblocks.store.internal.sync.SyncMessage.Parts;
import io.gossipblocks.store.internal.sync.SyncMessage.Receipt;
import io.gossipblocks.store.internal.sync.SyncMessage.Status;
import io.gossipblocks.store.internal.sync.SyncMessage.Summary;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Well-formed messages, whose numbers are often at the ends of their ranges. */
final class RandomMessages {
  private RandomMessages() {}

  static Message operation(Random random) {
    long id = random.nextInt(64);
    return switch (random.nextInt(5)) {
      case 0 -> new Put(id, entry(random));
      case 1 -> new Get(id, key(random));
      case 2 -> new Stored(id, random.nextBoolean(), number(random) & Long.MAX_VALUE);
      case 3 -> new Found(id, random.nextBoolean(), random.nextBoolean() ? entry(random) : null);
      default -> new Refused(id, Refusal.values()[random.nextInt(3)]);
    };
  }

  static SyncMessage background(Random random) {
    long id = random.nextInt(64);
    long a = number(random);
    long b = number(random);
    Summary summary = new Summary(new Span(Math.min(a, b), Math.max(a, b)), number(random));
    return switch (random.nextInt(11)) {
      case 0 -> summary;
      case 1 -> new Offer(id, summary, random.nextBoolean());
      case 2 -> new Compare(id, summary.span(), summary.digest());
      case 3 -> new Fetch(id, list(random, () -> key(random)));
      case 4 -> new Farewell(id);
      case 5 -> new AskHorizon(id);
      case 6 -> new Receipt(id, Status.values()[random.nextInt(3)]);
      case 7 -> new Parts(id, list(random, () -> number(random)));
      case 8 -> new Listing(id, list(random, () -> new Listed(key(random), version(random))));
      case 9 -> new Entries(id, random.nextInt(33), list(random, () -> entry(random)));
      default -> new Horizon(id, Entry.bounded(number(random)), random.nextBoolean());
    };
  }

  private static Entry entry(Random random) {
    byte[] value = new byte[random.nextInt(20)];
    random.nextBytes(value);
    int kind = random.nextInt(3);
    long diesAt = kind == 0 ? Entry.NEVER : Entry.bounded(number(random));
    return new Entry(key(random), version(random), diesAt, kind == 2 ? null : value);
  }

  private static Version version(Random random) {
    return new Version(Math.max(1, number(random) & Long.MAX_VALUE), number(random));
  }

  private static String key(Random random) {
    return "key" + random.nextInt(10);
  }

  private static long number(Random random) {
    long[] choices = {
      0, 1, -1, Long.MIN_VALUE, Long.MAX_VALUE, random.nextLong(), random.nextLong() >>> 4
    };
    return choices[random.nextInt(choices.length)];
  }

  private static <T> List<T> list(Random random, Supplier<T> element) {
    return Stream.generate(element).limit(random.nextInt(5)).toList();
  }
}
