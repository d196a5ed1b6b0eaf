package io.gossipblocks.compatibility;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command behind the script, which has built both sides. */
@Command(name = "compatibility/run", description = "Checks this code against release 0.1.0.")
public final class Main implements Callable<Integer> {
  enum Check {
    API,
    CLUSTER,
    UPGRADE
  }

  @Parameters(paramLabel = "CHECK", description = "api, cluster or upgrade; by default all.")
  private List<Check> checks = List.of(Check.values());

  @Option(names = "--planted", description = "Breaks copies of the jars; each check must notice.")
  private boolean planted;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // picocli reads it.
  private boolean help;

  public static void main(String[] arguments) {
    System.exit(
        new CommandLine(new Main()).setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() throws Exception {
    Path release = Path.of(System.getProperty("compatibility.release"));
    Path work = Path.of(System.getProperty("compatibility.work"));
    Build old = Build.released(release, work);
    Build current = Build.current(work);
    boolean passed = true;
    for (Check check : checks) {
      long start = System.nanoTime();
      Plant plant = planted ? Plant.of(check, current) : new Plant(current, List.of());
      List<String> found =
          switch (check) {
            case API -> new ApiCheck(LibraryOnly.in(release)).breaks(old, plant.build());
            case CLUSTER -> MixedCluster.breaks(old, plant.build(), planted ? 20 : 120);
            case UPGRADE -> RollingUpgrade.breaks(old, plant.build());
          };
      List<String> wrong = plant.mismatches(found);
      passed &= wrong.isEmpty();
      System.out.printf(
          "%s: %s (%d s)%n",
          check.name().toLowerCase(Locale.ROOT),
          !wrong.isEmpty() ? "FAILED" : planted ? "noticed every planted break" : "passed",
          (System.nanoTime() - start) / 1_000_000_000);
      (wrong.isEmpty() ? found : wrong).forEach(line -> System.out.println("  " + line));
    }
    if (!passed) {
      System.out.println("The nodes' logs are in " + work);
    }
    return passed ? 0 : 1;
  }
}
