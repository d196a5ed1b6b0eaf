package io.gossipblocks.store.internal.disk;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/** Reads from strace's output what a process did to a directory, SQLite's native code included. */
final class SystemCalls {
  /** Begins the output that counts. The driver runs uname, which prints too. */
  static final String SAID = "\nsaid ";

  private final Path directory;
  private final List<DiskEvent> events = new ArrayList<>();
  private final Map<String, Integer> offsets = new HashMap<>();

  private SystemCalls(Path directory) {
    this.directory = directory;
  }

  /** Returns the command that traces the successful calls, with all texts and paths in hex. */
  static List<String> tracer(Path trace) {
    String calls =
        "open(at)?|write|pwrite64|lseek|ftruncate|f(data)?sync|rename(at2?)?|unlink(at)?";
    return List.of(
        "strace",
        "-fqqzyxx",
        "--seccomp-bpf",
        "-s10000000",
        "-esignal=none",
        "-etrace=/^(" + calls + ")$",
        "-o" + trace);
  }

  static List<DiskEvent> read(Path trace, Path directory) throws IOException {
    SystemCalls calls = new SystemCalls(directory);
    try (BufferedReader lines = Files.newBufferedReader(trace)) {
      lines.lines().filter(line -> line.contains(") ")).forEach(calls::add);
    }
    return calls.events;
  }

  /** Takes a line such as {@code 17 pwrite64(5<path>, "bytes", 24, 32) = 24}. */
  private void add(String line) {
    int open = line.indexOf('(');
    String call = line.substring(line.lastIndexOf(' ', open) + 1, open);
    List<String> arguments =
        new ArrayList<>(List.of(line.substring(open + 1, line.lastIndexOf(')')).split(",")));
    arguments.removeIf(argument -> argument.contains("AT_FDCWD"));
    String result = line.substring(line.lastIndexOf("= ") + 2);
    if (call.equals("write") && arguments.get(0).startsWith("1<")) {
      String text = new String(bytes(arguments.get(1)), UTF_8);
      if (text.startsWith(SAID)) {
        events.add(new DiskEvent.Say(text.substring(SAID.length())));
      }
      return;
    }
    String file = name(arguments.get(0));
    if (file == null) {
      return;
    }
    switch (call) {
      case "open", "openat" -> {
        offsets.put(file, 0);
        if (arguments.get(1).contains("O_CREAT")) {
          events.add(new DiskEvent.Create(file));
        }
        if (arguments.get(1).contains("O_TRUNC")) {
          events.add(new DiskEvent.Truncate(file, 0));
        }
      }
      case "lseek" -> offsets.put(file, number(result));
      case "write" -> {
        events.add(new DiskEvent.Write(file, offsets.get(file), bytes(arguments.get(1))));
        offsets.merge(file, number(result), Integer::sum);
      }
      case "pwrite64" ->
          events.add(new DiskEvent.Write(file, number(arguments.get(3)), bytes(arguments.get(1))));
      case "ftruncate" -> events.add(new DiskEvent.Truncate(file, number(arguments.get(1))));
      case "fsync", "fdatasync" -> events.add(new DiskEvent.Force(file));
      case "unlink", "unlinkat" -> events.add(new DiskEvent.Delete(file));
      default -> events.add(new DiskEvent.Rename(file, name(arguments.get(1))));
    }
  }

  /** Returns null for a path outside the directory. */
  private String name(String argument) {
    Path path = Path.of(new String(bytes(argument), UTF_8));
    if (path.equals(directory)) {
      return DiskEvent.DIRECTORY;
    }
    return directory.equals(path.getParent()) ? path.getFileName().toString() : null;
  }

  private static int number(String argument) {
    return Integer.parseInt(argument.strip());
  }

  private static byte[] bytes(String argument) {
    int first = argument.indexOf("\\x");
    byte[] bytes = new byte[first < 0 ? 0 : (argument.lastIndexOf("\\x") - first) / 4 + 1];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) HexFormat.fromHexDigits(argument, first + 4 * i + 2, first + 4 * i + 4);
    }
    return bytes;
  }
}
