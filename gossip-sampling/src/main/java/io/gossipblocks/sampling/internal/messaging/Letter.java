package io.gossipblocks.sampling.internal.messaging;

import io.gossipblocks.api.WireFormat;
import io.gossipblocks.api.WireReader;
import io.gossipblocks.api.WireWriter;
import io.gossipblocks.api.internal.Checks;

/** A message or a question for the handler of a name. Nobody changes the array. */
record Letter(String service, boolean wantsAnswer, byte[] payload) {
  static final WireFormat<Letter> FORMAT =
      new WireFormat<>() {
        @Override
        public void write(WireWriter out, Letter letter) {
          out.writeString(letter.service)
              .writeBoolean(letter.wantsAnswer)
              .writeBytes(letter.payload);
        }

        @Override
        public Letter read(WireReader in) {
          return new Letter(
              in.readString(Checks.MAX_NAME_BYTES), in.readBoolean(), in.readBytes(in.remaining()));
        }
      };
}
