package io.gossipblocks.system.fuzz;

import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import java.util.List;

/** Reads any bytes as a row of records: a tag, a length in two bytes, and up to that many bytes. */
final class Records {
  interface Visitor {
    void visit(int tag, byte[] bytes);
  }

  private Records() {}

  static void read(byte[] input, Visitor visitor) {
    WireReader in = new WireReader(input);
    while (in.remaining() >= 3) {
      int tag = in.readByte();
      int length = in.readByte() << 8 | in.readByte();
      visitor.visit(tag, in.readRaw(Math.min(length, in.remaining())));
    }
  }

  static WireWriter write(WireWriter out, int tag, byte[] bytes) {
    return out.writeByte(tag).writeByte(bytes.length >> 8).writeByte(bytes.length).writeRaw(bytes);
  }

  static byte[] of(int tag, List<byte[]> contents) {
    WireWriter out = new WireWriter();
    contents.forEach(bytes -> write(out, tag, bytes));
    return out.toByteArray();
  }
}
