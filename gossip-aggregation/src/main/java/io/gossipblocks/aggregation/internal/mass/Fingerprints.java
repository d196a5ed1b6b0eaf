package io.gossipblocks.aggregation.internal.mass;

import io.gossipblocks.api.internal.Hashing;

/**
 * Builds 64-bit fingerprints. Two nodes nearly always hold equal layouts, and one comparison of
 * fingerprints tells them so.
 */
final class Fingerprints {
  private Fingerprints() {}

  static long add(long print, long part) {
    return Hashing.mix(print * 0x9e3779b97f4a7c15L + part + 1);
  }

  static long addReal(long print, double part) {
    return add(print, Double.doubleToLongBits(part));
  }

  static long addAll(long print, double[] parts) {
    long all = print;
    for (double part : parts) {
      all = addReal(all, part);
    }
    return all;
  }
}
