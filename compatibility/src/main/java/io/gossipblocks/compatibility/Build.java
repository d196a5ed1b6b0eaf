package io.gossipblocks.compatibility;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * One version of the library.
 *
 * @param jars the library's own modules
 * @param dependencies the jars that they need
 * @param work where the compiled programs are, and where logs and data go
 */
record Build(String name, List<Path> jars, List<Path> dependencies, Path work) {
  static Build released(Path release, Path work) throws IOException {
    try (Stream<Path> jars = Files.list(release.resolve("jars"))) {
      Path bundle = release.resolve("examples/target/gossip-examples.jar");
      return new Build("released", jars.sorted().toList(), List.of(bundle), work);
    }
  }

  /** Returns what this JVM runs on, without the classes of these checks. */
  static Build current(Path work) {
    List<Path> all =
        Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
            .map(Path::of)
            .filter(Files::isRegularFile)
            .toList();
    List<Path> ours =
        all.stream().filter(jar -> jar.getFileName().toString().startsWith("gossip-")).toList();
    return new Build(
        "current", ours, all.stream().filter(jar -> !ours.contains(jar)).toList(), work);
  }

  List<String> classPath() {
    return Stream.concat(jars.stream(), dependencies.stream()).map(Path::toString).toList();
  }
}
