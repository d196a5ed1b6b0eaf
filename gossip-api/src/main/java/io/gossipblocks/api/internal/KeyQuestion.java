package io.gossipblocks.api.internal;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;

/** A question for the handler of a name on a key's owner. Nobody changes the array. */
public record KeyQuestion(long key, String service, byte[] payload) {
  public static final WireFormat<KeyQuestion> FORMAT =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, KeyQuestion question) {
          out.writeLong(question.key).writeString(question.service).writeBytes(question.payload);
        }

        @Override
        public KeyQuestion read(WireReader in) {
          return new KeyQuestion(
              in.readLong(), in.readString(Checks.MAX_NAME_BYTES), in.readBytes(in.remaining()));
        }
      };
}
