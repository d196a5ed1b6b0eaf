package io.gossipblocks.system.swarm;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.Arrays;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Overwrites a field of real messages with a value from the end of its range. It knows no layout:
 * it tries places and values until the channel's own format reads the result to its last byte.
 */
final class Absurdity implements Wiretap.Filter {
  private static final int ATTEMPTS = 20;

  /** A broadcast with a spoilt id is a new one, so without a limit they would multiply. */
  private static final int MOST_EACH = 100;

  private static final long[] NUMBERS = {
    0,
    1,
    -1,
    255,
    Integer.MAX_VALUE,
    1L << 32,
    1L << 62,
    Long.MAX_VALUE - 1,
    Long.MAX_VALUE,
    Long.MIN_VALUE
  };
  private static final double[] REALS = {
    Double.NaN, Double.POSITIVE_INFINITY, Double.MAX_VALUE, Float.MAX_VALUE, Double.MIN_VALUE, 1
  };

  private final Dice dice;
  private final Map<String, Integer> spoiltByChannel = new TreeMap<>();

  /** The share of messages to spoil. */
  double share;

  Absurdity(Dice dice) {
    this.dice = dice;
  }

  Set<String> spoiltChannels() {
    return spoiltByChannel.keySet();
  }

  @Override
  public byte[] pass(String channel, WireFormat<?> format, byte[] message) {
    boolean spoils = dice.chance(share) && spoiltByChannel.getOrDefault(channel, 0) < MOST_EACH;
    for (int left = spoils ? ATTEMPTS : 0; left > 0; left--) {
      byte[] spoilt = spoil(message, dice.skewed(1, message.length) - 1);
      if (isWellFormed(format, spoilt)) {
        spoiltByChannel.merge(channel, 1, Integer::sum);
        return spoilt;
      }
    }
    return message;
  }

  private byte[] spoil(byte[] message, int at) {
    long number = NUMBERS[dice.between(0, NUMBERS.length - 1)];
    double real = dice.oneOf(1, -1) * REALS[dice.between(0, REALS.length - 1)];
    WireWriter out = new WireWriter().writeRaw(Arrays.copyOf(message, at));
    boolean isVariable = dice.chance(0.5);
    switch (dice.between(0, isVariable ? 1 : 4) + (isVariable ? 0 : 2)) {
      case 0 -> out.writeVarLong(number & Long.MAX_VALUE);
      case 1 -> out.writeSignedVarLong(number);
      case 2 -> out.writeByte((int) number);
      case 3 -> out.writeInt((int) number);
      case 4 -> out.writeLong(number);
      case 5 -> out.writeInt(Float.floatToIntBits((float) real));
      default -> out.writeDouble(real);
    }
    int end = isVariable ? endOfVariable(message, at) : Math.min(out.size(), message.length);
    return out.writeRaw(Arrays.copyOfRange(message, end, message.length)).toByteArray();
  }

  private static int endOfVariable(byte[] message, int at) {
    int last = at;
    while (last < message.length - 1 && message[last] < 0) {
      last++;
    }
    return last + 1;
  }

  private static boolean isWellFormed(WireFormat<?> format, byte[] message) {
    WireReader in = new WireReader(message);
    try {
      format.read(in);
      return in.remaining() == 0;
    } catch (RuntimeException refused) {
      return false;
    }
  }
}
