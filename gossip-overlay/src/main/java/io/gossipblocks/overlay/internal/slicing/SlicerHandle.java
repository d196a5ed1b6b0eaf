package io.gossipblocks.overlay.internal.slicing;

import io.gossipblocks.api.Listeners;
import io.gossipblocks.api.Promise;
import io.gossipblocks.api.ProtocolContext;
import io.gossipblocks.api.Subscription;
import io.gossipblocks.api.internal.Checks;
import io.gossipblocks.overlay.Slicer;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.jspecify.annotations.Nullable;

/** Makes a slice of the rank that either method finds, and shows it to the application. */
public final class SlicerHandle implements Slicer {
  /** A way to find this node's rank. */
  public interface Method {
    /** Starts to report ranks, and returns what takes this node's new values. */
    DoubleConsumer start(DoubleConsumer onRank);
  }

  private final ProtocolContext context;
  private final Shares shares;
  private final Listeners<Integer> listeners;
  private final Promise<@Nullable Void> ready;
  private final DoubleConsumer onValue;
  private volatile double rank = Double.NaN;

  public SlicerHandle(ProtocolContext context, Shares shares, Method method) {
    this.context = context;
    this.shares = shares;
    this.listeners = context.listeners("slice changes");
    this.ready = context.promise("finding the slice");
    this.onValue = method.start(this::publish);
  }

  /** Refuses a value that has no place in an order, and makes the two zeros one. */
  public static double checked(double value) {
    return Checks.finite("value", value) + 0.0;
  }

  @Override
  public CompletableFuture<Void> ready() {
    return ready.future();
  }

  @Override
  public OptionalInt slice() {
    double known = rank;
    return Double.isNaN(known) ? OptionalInt.empty() : OptionalInt.of(shares.sliceOf(known));
  }

  @Override
  public OptionalDouble rank() {
    double known = rank;
    return Double.isNaN(known) ? OptionalDouble.empty() : OptionalDouble.of(known);
  }

  @Override
  public Subscription onSliceChange(Consumer<? super Integer> listener) {
    return listeners.add(listener);
  }

  @Override
  public void setValue(double value) {
    double checked = checked(value);
    context.submit(() -> onValue.accept(checked));
  }

  private void publish(double found) {
    if (Double.isNaN(found)) {
      return;
    }
    OptionalInt before = slice();
    rank = found;
    if (!slice().equals(before)) {
      context.counter("slicing.slice-changes").increment();
      listeners.publish(shares.sliceOf(found));
      ready.complete(null);
    }
  }
}
