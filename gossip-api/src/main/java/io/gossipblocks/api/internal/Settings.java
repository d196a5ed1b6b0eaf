package io.gossipblocks.api.internal;

import java.util.function.Consumer;

/**
 * The base of every block's settings. A subclass is named for its block, as {@code TManSettings}
 * is, and has a field for each setting, which states its default. The block's public class holds
 * one in a final field, checks each argument, and changes it only through {@link #with}. So an
 * instance never changes once it is shared, as long as the fields' values are immutable.
 *
 * @param <S> the subclass
 */
public abstract class Settings<S extends Settings<S>> implements Cloneable {
  protected Settings() {}

  /** Returns a changed copy. */
  @SuppressWarnings("unchecked") // A clone has its original's class.
  public final S with(Consumer<? super S> change) {
    try {
      S copy = (S) clone();
      change.accept(copy);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError("settings are cloneable", e);
    }
  }
}
