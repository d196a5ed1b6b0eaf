package io.gossipblocks.store.internal.copies;

import java.util.function.Consumer;

/** Waits for a number of steps, at least one, and then says whether all of them succeeded. */
public final class Countdown implements Consumer<Boolean> {
  private final Consumer<Boolean> then;
  private int left;
  private boolean all = true;

  public Countdown(int steps, Consumer<Boolean> then) {
    this.left = steps;
    this.then = then;
  }

  @Override
  public void accept(Boolean succeeded) {
    all &= succeeded;
    if (--left == 0) {
      then.accept(all);
    }
  }
}
