package io.gossipblocks.api;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** SHA-256 of short inputs, for which finding the algorithm takes longer than running it. */
final class Sha256 {
  /** Never used but to be copied. */
  private static final MessageDigest BLANK = find();

  private Sha256() {}

  static byte[] of(byte[] bytes) {
    try {
      return ((MessageDigest) BLANK.clone()).digest(bytes);
    } catch (CloneNotSupportedException e) {
      return find().digest(bytes);
    }
  }

  private static MessageDigest find() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new AssertionError("every JDK has SHA-256", e);
    }
  }
}
