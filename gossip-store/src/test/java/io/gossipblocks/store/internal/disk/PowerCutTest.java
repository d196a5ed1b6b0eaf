package io.gossipblocks.store.internal.disk;

import static io.gossipblocks.store.internal.disk.Directories.contents;
import static io.gossipblocks.store.internal.disk.Directories.files;
import static io.gossipblocks.store.internal.disk.Directories.restore;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import io.gossipblocks.store.DataDirectory;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Cuts the power under a real process. Its system calls are recorded and replayed on a {@link
 * VolatileDisk}, so the test assumes nothing of what SQLite or we force, or in which order. A
 * machine's next life starts from such a cut, or from a kill that leaves unforced writes behind.
 */
class PowerCutTest {
  private static final int CHANGES_PER_COMMIT = 40;
  private static final int COMMITS_IN_FORMAT_ONE = 20;
  private static final int COMMITS_PER_LIFE = 24;
  private static final int IMAGES_PER_LIFE = 25;
  private static final int LIVES = 2;

  @TempDir Path folder;
  private final Map<String, Integer> cutsByPhase = new TreeMap<>();

  @BeforeEach
  void needsStrace() throws Exception {
    folder = folder.toRealPath();
    String[] tracer = SystemCalls.tracer(folder.resolve("trace")).toArray(String[]::new);
    assumeTrue(ChildJvm.canRunUnder(tracer), "needs Linux with strace 5.3 or later");
  }

  @Test
  void aHundredImagesOpenWithEveryAcknowledgedRecord() throws Exception {
    cut(2);
  }

  @Test
  @Tag("soak")
  void aThousandImagesOpenWithEveryAcknowledgedRecord() throws Exception {
    cut(20);
  }

  private void cut(int machines) throws Exception {
    long firstSeed = 1000 * Long.getLong("seed", 1);
    for (long seed = firstSeed; seed < firstSeed + machines; seed++) {
      Machine machine = new Machine(seed);
      for (int life = 0; life < LIVES; life++) {
        machine.live();
      }
    }
    System.out.println("Images by what the cut fell into: " + cutsByPhase);
    assertThat(cutsByPhase).containsKeys("commit", "checkpoint", "migration", "opening");
  }

  /** Commits through two openings, and says what it has been promised. */
  static final class Writer {
    public static void main(String[] arguments) throws IOException {
      Workload workload = new Workload(Long.parseLong(arguments[1]), CHANGES_PER_COMMIT);
      for (int commits : new int[] {COMMITS_PER_LIFE, 2}) {
        try (DataDirectory opened = DataDirectory.open(Path.of(arguments[0]))) {
          int first = Workload.progress(opened);
          for (int number = first; number <= first + commits; number++) {
            workload.commit(opened, Math.max(first, number - 1), number);
            System.out.print(
                SystemCalls.SAID + opened.nodeId() + " " + opened.incarnation() + " " + number);
          }
        }
      }
    }
  }

  /** What the writer has been promised. Incarnation 0 means nothing yet. */
  private record Promise(long nodeId, long incarnation, int commits) {
    Promise after(DiskEvent event) {
      if (event instanceof DiskEvent.Say said) {
        String[] words = said.line().strip().split(" ");
        return new Promise(
            Long.parseLong(words[0]), Long.parseLong(words[1]), Integer.parseInt(words[2]));
      }
      return this;
    }
  }

  /** A directory through several lives: its files at the last loss of power, and what followed. */
  private final class Machine {
    private final Path directory = folder.resolve("data");
    private final Workload workload;
    private final SplittableRandom random;
    private final Map<Integer, Map<String, ByteBuffer>> expected = new HashMap<>();
    private final List<DiskEvent> history = new ArrayList<>();
    private Map<String, ByteBuffer> start = Map.of();
    private Promise promise = new Promise(0, 0, 0);

    /** An odd seed starts in format 1, closed or crashed, and an even one with nothing. */
    Machine(long seed) throws IOException {
      workload = new Workload(seed, CHANGES_PER_COMMIT);
      random = new SplittableRandom(seed);
      if (seed % 2 == 1) {
        try (FormatOneWriter old = new FormatOneWriter(restore(directory, Map.of()))) {
          workload.commit(old, 0, COMMITS_IN_FORMAT_ONE);
          start = files(directory);
        }
        start = random.nextBoolean() ? start : files(directory);
        promise = new Promise(FormatOneWriter.NODE_ID, 1, COMMITS_IN_FORMAT_ONE);
      }
    }

    void live() throws Exception {
      VolatileDisk disk = replay();
      restore(directory, disk.cached());
      List<DiskEvent> events = runWriter();
      List<Point> points = points(events, disk.cached().containsKey("records.mv"));
      List<Point> cuts = Stream.generate(() -> draw(points)).limit(IMAGES_PER_LIFE).toList();
      Promise promised = promise;
      for (Point point : points) {
        for (int i = Collections.frequency(cuts, point); i > 0; i--) {
          cutsByPhase.merge(point.phase(), 1, Integer::sum);
          check(disk.afterPowerCut(random), promised, point);
        }
        disk.apply(events.get(point.index()));
        promised = promised.after(events.get(point.index()));
      }
      Map<String, ByteBuffer> replayed = disk.cached();
      Map<String, ByteBuffer> real = files(directory);
      // The log's index is written through memory, and SQLite never trusts one that it finds.
      List.of(replayed, real)
          .forEach(all -> all.keySet().removeAll(List.of("lock", "records.db-shm")));
      assertThat(replayed).as("the trace misses no write").isEqualTo(real);
      die(events.subList(0, draw(points).index()));
    }

    private void die(List<DiskEvent> events) {
      history.addAll(events);
      events.forEach(event -> promise = promise.after(event));
      if (random.nextBoolean()) {
        start = replay().afterPowerCut(random);
        history.clear();
      }
    }

    private VolatileDisk replay() {
      VolatileDisk disk = new VolatileDisk(start);
      history.forEach(disk::apply);
      return disk;
    }

    private List<DiskEvent> runWriter() throws Exception {
      Path trace = folder.resolve("trace");
      Process writer =
          ChildJvm.start(
              SystemCalls.tracer(trace), folder, Writer.class, directory, workload.seed());
      List<String> said = writer.inputReader().lines().toList();
      assertThat(writer.waitFor()).as("seed %d: %s", workload.seed(), said).isZero();
      return SystemCalls.read(trace, directory);
    }

    /** Draws a phase, then a kind of step in it, or nearly all would be writes to the log. */
    private Point draw(List<Point> points) {
      // Few lives have a migration, so it gets more than its share of theirs.
      List<Point> migration = points.stream().filter(at -> at.phase().equals("migration")).toList();
      boolean migrates = !migration.isEmpty() && random.nextBoolean();
      return any(anyGroup(migrates ? migration : anyGroup(points, Point::phase), Point::step));
    }

    private List<Point> anyGroup(List<Point> points, Function<Point, String> by) {
      return any(
          List.copyOf(points.stream().collect(groupingBy(by, TreeMap::new, toList())).values()));
    }

    private <T> T any(List<T> all) {
      return all.get(random.nextInt(all.size()));
    }

    private void check(Map<String, ByteBuffer> image, Promise promised, Point point) {
      String what = "seed %d, %s, %s".formatted(workload.seed(), point, promised);
      try (DataDirectory opened = DataDirectory.open(restore(folder.resolve("image"), image))) {
        int commits = Workload.progress(opened);
        assertThat(commits).as(what).isBetween(promised.commits(), promised.commits() + 1);
        if (!expected.containsKey(commits)) {
          expected.put(commits, workload.after(commits));
        }
        assertThat(contents(opened)).as(what).isEqualTo(expected.get(commits));
        assertThat(opened.incarnation()).as(what).isGreaterThan(promised.incarnation());
        if (promised.incarnation() > 0) {
          assertThat(opened.nodeId()).as(what).isEqualTo(promised.nodeId());
        }
      } catch (IOException e) {
        throw new AssertionError(what, e);
      }
    }
  }

  /** The moment before an event. */
  private record Point(int index, String phase, String step) {}

  private static List<Point> points(List<DiskEvent> events, boolean hasOldRecords) {
    List<Point> points = new ArrayList<>();
    String phase = hasOldRecords ? "migration" : "opening";
    for (DiskEvent next : events) {
      boolean checkpoints = phase.equals("commit") && next.file().equals("records.db");
      String step = next.getClass().getSimpleName() + " " + next.file();
      points.add(new Point(points.size(), checkpoints ? "checkpoint" : phase, step));
      if (next instanceof DiskEvent.Say) {
        phase = "commit";
      } else if (next instanceof DiskEvent.Delete && phase.equals("commit")) {
        phase = "opening"; // Closing has deleted the log.
      }
    }
    return points;
  }
}
