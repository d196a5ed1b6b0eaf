package io.gossipblocks.benchmarks;

import java.io.IOException;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "benchmarks/run",
    description = "Measures this library beside its peers, and prints a table with ratios.",
    footer = {
      "",
      "Examples:",
      "  benchmarks/run --runs 1 join broadcast",
      "  benchmarks/run jmh Sealing -prof gc     (all that follows jmh is for JMH)"
    })
public final class Main implements Callable<Integer> {
  @Parameters(paramLabel = "ROW", description = "The rows to run; by default all but the slow.")
  private List<String> names = List.of();

  @Option(names = "--runs", description = "Runs of each side, of which the median counts (3).")
  private int runs = 3;

  @Option(names = "--smoke", description = "One tiny run, to see that it works. Not a measurement.")
  private boolean smoke;

  @Option(names = "--release", description = "Also runs each side of ours on release 0.1.0.")
  private boolean release;

  @Option(names = "--only-ours", description = "Leaves out the side that a row is compared with.")
  private boolean onlyOurs;

  @Option(names = "--list", description = "Lists the rows.")
  private boolean list;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  @SuppressWarnings("UnusedVariable") // picocli reads it.
  private boolean help;

  public static void main(String[] arguments) throws IOException {
    if (arguments.length > 0 && arguments[0].equals("jmh")) {
      org.openjdk.jmh.Main.main(
          List.of(arguments).subList(1, arguments.length).toArray(String[]::new));
    } else {
      System.exit(new CommandLine(new Main()).execute(arguments));
    }
  }

  @Override
  public Integer call() throws InterruptedException, SocketException {
    System.setProperty(Trial.SMOKE_PROPERTY, String.valueOf(smoke));
    List<Row> all = Rows.all();
    if (list) {
      all.forEach(row -> System.out.printf("%-18s %s%n", row.name(), row.work()));
      return 0;
    }
    List<String> known = all.stream().map(Row::name).toList();
    for (String name : names) {
      if (!known.contains(name)) {
        return refuse("there is no row " + name + ", only " + String.join(", ", known));
      }
    }
    if (runs < 1) {
      return refuse("--runs must be at least 1, but is " + runs);
    }
    for (NetworkInterface each : Collections.list(NetworkInterface.getNetworkInterfaces())) {
      if (each.isUp() && !each.isLoopback()) {
        return refuse("this network has more than loopback; start through the script");
      }
    }
    List<Row> chosen =
        names.isEmpty()
            ? Rows.usual()
            : all.stream().filter(row -> names.contains(row.name())).toList();
    return measure(
        chosen.stream()
            .map(row -> release ? row.withRelease() : row)
            .map(row -> onlyOurs ? row.against(null) : row)
            .toList());
  }

  private int measure(List<Row> rows) throws InterruptedException {
    List<Side> sides = rows.stream().flatMap(row -> row.sides().stream()).distinct().toList();
    Results results = new Results();
    int status = 0;
    // The sides take turns, so that a slow spell of the machine falls on all of them.
    for (int run = 1; run <= (smoke ? 1 : runs); run++) {
      for (Side side : sides) {
        System.err.printf(
            "run %d: %s %s%s%n",
            run, side.main().getSimpleName(), side.arguments(), side.released() ? " on 0.1.0" : "");
        try {
          results.add(side, side.measure());
        } catch (IOException e) {
          System.err.println(e.getMessage());
          status = 1;
        }
      }
    }
    System.out.printf(
        "%s%d cores, %s %s, Java %s; the ratio is ours divided by the other.%n%n%s",
        smoke ? "A SMOKE RUN AT TINY SIZES: THESE ARE NOT MEASUREMENTS. " : "",
        Runtime.getRuntime().availableProcessors(),
        System.getProperty("os.name"),
        System.getProperty("os.arch"),
        Runtime.version(),
        results.table(rows));
    return status;
  }

  private static int refuse(String why) {
    System.err.println("benchmarks/run: " + why);
    return 2;
  }
}
