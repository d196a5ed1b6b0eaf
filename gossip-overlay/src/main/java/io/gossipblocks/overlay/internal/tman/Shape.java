package io.gossipblocks.overlay.internal.tman;

import io.gossipblocks.api.Codec;
import io.gossipblocks.api.PeerSampler;
import io.gossipblocks.api.RankingFunction;
import io.gossipblocks.api.internal.Checks;
import java.util.Objects;
import java.util.function.Consumer;

/**
 * All that defines an overlay, but for a node's own profile.
 *
 * @param <P> the type of the profiles
 */
public record Shape<P>(
    PeerSampler peers,
    String name,
    Codec<P> codec,
    RankingFunction<? super P> ranking,
    TManSettings settings) {
  public Shape {
    Objects.requireNonNull(peers, "peers");
    Checks.name("name", name);
    Objects.requireNonNull(codec, "codec");
    Objects.requireNonNull(ranking, "ranking");
  }

  public Shape<P> with(Consumer<TManSettings> change) {
    return new Shape<>(peers, name, codec, ranking, settings.with(change));
  }
}
