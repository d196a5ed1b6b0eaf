package io.gossipblocks.state;

/**
 * What identifies one of the {@link SharedObjects}, and so what it takes to ask for its handle.
 *
 * @param name its name
 * @param kind what it is
 * @param expiry when it ends
 */
public record SharedObjectId(String name, Kind kind, Expiry expiry) {
  /** The kinds of object. Later releases may add to them. */
  public enum Kind {
    /** A {@link SharedCounter}. */
    COUNTER,
    /** A {@link SharedSet}. */
    SET,
    /** A {@link SharedMap}. */
    MAP
  }
}
