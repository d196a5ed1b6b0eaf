package io.gossipblocks.store.internal.entry;

import io.gossipblocks.api.internal.Span;

/**
 * A span, and the value that all its positions have.
 *
 * @param <V> the type of the value
 */
public record Piece<V>(Span span, V value) {}
