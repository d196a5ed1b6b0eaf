package io.gossipblocks.system.fuzz;

import java.util.List;

/** Something to fuzz. Whatever {@link #take} or {@link #finish} throws is a finding. */
interface Target {
  /** Returns sound inputs, from which the fuzzer starts. */
  List<byte[]> corpus();

  void take(byte[] input);

  /** Checks what is too costly to check after each input. */
  default void finish() {}
}
