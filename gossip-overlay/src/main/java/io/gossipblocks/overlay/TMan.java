package io.gossipblocks.overlay;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.Protocol;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.overlay.internal.tman.OverlayHandle;
import io.gossipblocks.overlay.internal.tman.Shape;
import io.gossipblocks.overlay.internal.tman.TManSettings;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * The settings of T-Man, which builds an overlay of any shape in a logarithmic number of cycles.
 * Each cycle a node and one of its best neighbours tell each other the nodes that rank best for the
 * other. Immutable: each setting returns a copy.
 *
 * <pre>{@code
 * RankingFunction<Long> sorted = RankingFunction.ring(Comparator.naturalOrder());
 * Overlay<Long> ring = node.install(TMan.over(peers, "ring", 42L, Codec.longs(), sorted));
 * }</pre>
 *
 * @param <P> the type of the profiles, which must be immutable
 */
public final class TMan<P> implements Protocol<Overlay<P>> {
  /** The size of the largest encoded profile. */
  public static final int MAX_PROFILE_BYTES = TManSettings.MAX_PROFILE_BYTES;

  private final Shape<P> shape;
  private final P profile;

  private TMan(Shape<P> shape, P profile) {
    this.shape = shape;
    this.profile = profile;
  }

  /**
   * Returns the default settings. A node can be in several overlays of different names; the nodes
   * of one overlay must agree on codec and ranking.
   *
   * @param profile what the ranking knows of this node
   * @throws IllegalArgumentException if the profile takes more than {@link #MAX_PROFILE_BYTES}
   */
  public static <P> TMan<P> over(
      PeerSampler peers,
      String name,
      P profile,
      Codec<P> codec,
      RankingFunction<? super P> ranking) {
    Shape<P> shape = new Shape<>(peers, name, codec, ranking, new TManSettings());
    byte[] encoded = codec.encode(Objects.requireNonNull(profile, "profile"));
    Checks.size("the profile", encoded.length, MAX_PROFILE_BYTES);
    return new TMan<>(shape, profile);
  }

  /** Sets how many neighbours are reported and kept alive: 1 to 100, by default 4. */
  public TMan<P> neighbours(int count) {
    return with(copy -> copy.neighbours = Checks.range("neighbours", count, 1, 100));
  }

  /** Sets ψ, among how many of the best nodes a partner is drawn: 1 to 100, by default 1. */
  public TMan<P> psi(int count) {
    return with(copy -> copy.psi = Checks.range("psi", count, 1, 100));
  }

  /** Sets how many of the latest partners are passed over: 0 to 100, by default 4. */
  public TMan<P> tabu(int count) {
    return with(copy -> copy.tabu = Checks.range("tabu", count, 0, 100));
  }

  /** Sets how many other nodes a message describes: 1 to 200, by default 20. */
  public TMan<P> messageSize(int entries) {
    return with(
        copy ->
            copy.messageSize = Checks.range("messageSize", entries, 1, TManSettings.MAX_ENTRIES));
  }

  /**
   * Lets the view keep every node that it meets, up to a limit of 1 to 4,096, past which it drops
   * those not heard of for longest. This is the default, with a limit of 256.
   */
  public TMan<P> growingView(int limit) {
    return view(false, Checks.range("growingView", limit, 1, 4096));
  }

  /**
   * Lets the view keep only the best 1 to 4,096 nodes, which saves memory and costs cycles. No view
   * is smaller than {@link #neighbours}.
   */
  public TMan<P> cappedView(int size) {
    return view(true, Checks.range("cappedView", size, 1, 4096));
  }

  /** Sets after how many cycles without a new neighbour a node goes quiet: 1 or more, default 6. */
  public TMan<P> quietAfter(int cycles) {
    return with(copy -> copy.quietAfter = (int) Checks.atLeast("quietAfter", cycles, 1));
  }

  /**
   * Sets how many cycles pass between a quiet node's checks on a neighbour: 1 to 10,000, by default
   * 6. Fewer find the dead sooner, and cost more.
   */
  public TMan<P> checkEvery(int cycles) {
    return with(copy -> copy.checkEvery = Checks.range("checkEvery", cycles, 1, 10_000));
  }

  /**
   * Makes the node wait until {@link Overlay#start} is called, here or on any other node. Until
   * then it only asks a random peer, once in {@link #checkEvery} cycles. By default it starts when
   * installed.
   */
  public TMan<P> awaitSignal() {
    return with(copy -> copy.awaitSignal = true);
  }

  @Override
  public Overlay<P> start(ProtocolContext context) {
    return new OverlayHandle<>(context, shape, profile);
  }

  private TMan<P> view(boolean capped, int limit) {
    return with(
        copy -> {
          copy.capped = capped;
          copy.viewLimit = limit;
        });
  }

  private TMan<P> with(Consumer<TManSettings> change) {
    return new TMan<>(shape.with(change), profile);
  }
}
