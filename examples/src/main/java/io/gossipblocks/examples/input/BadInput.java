package io.gossipblocks.examples.input;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** A wrong flag or file. Its message is the one line that the user sees, with exit status 2. */
public final class BadInput extends RuntimeException {
  private static final long serialVersionUID = 1;

  public BadInput(String message) {
    super(message);
  }

  /** Refuses with this message unless the condition holds. */
  public static void require(boolean condition, String message) {
    if (!condition) {
      throw new BadInput(message);
    }
  }

  /** Refuses a flag's value outside {@code min} to {@code max}, both included. */
  public static void requireRange(String flag, double value, double min, double max) {
    if (!(value >= min && value <= max)) {
      throw new BadInput(
          flag + " must be from " + plain(min) + " to " + plain(max) + ", but is " + plain(value));
    }
  }

  /** Says in a few words why a file could not be read or written. */
  public static String reason(IOException e) {
    if (e instanceof NoSuchFileException) {
      return "no such file";
    } else if (e instanceof AccessDeniedException) {
      return "permission denied";
    } else if (e instanceof FileAlreadyExistsException) {
      return "a file of that name is in the way";
    }
    return String.valueOf(e instanceof FileSystemException f ? f.getReason() : e.getMessage());
  }

  private static String plain(double value) {
    return value == (long) value ? Long.toString((long) value) : Double.toString(value);
  }
}
