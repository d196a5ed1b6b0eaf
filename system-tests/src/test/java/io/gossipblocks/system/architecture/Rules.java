package io.gossipblocks.system.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.tngtech.archunit.core.domain.AccessTarget.CodeUnitAccessTarget;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.lang.ArchCondition;
import com.tngtech.archunit.lang.ArchRule;
import com.tngtech.archunit.lang.ConditionEvents;
import com.tngtech.archunit.lang.SimpleConditionEvent;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;

/** What keeps a protocol a deterministic state machine, and the library a good guest. */
final class Rules {
  static final ArchRule NO_THREADS =
      noTypes(
          "threads",
          "java\\.lang\\.Thread(Local|Group)?",
          "java\\.util\\.Timer(Task)?",
          "java\\.util\\.concurrent\\.(\\w*Executor\\w*|ForkJoin\\w+|ThreadFactory)");

  static final ArchRule NO_LOCKS =
      noTypes(
          "locks",
          "java\\.util\\.concurrent\\.locks\\..*",
          "java\\.util\\.concurrent\\.(Semaphore|CountDownLatch|CyclicBarrier|Phaser|\\w*Blocking\\w+)");

  static final ArchRule NO_WAITING =
      noCalls(
          "wait",
          "[\\w.$]+\\.(wait|notify|notifyAll)\\((long)?\\)",
          "java\\.util\\.concurrent\\.(Completable)?Future\\.(join|get)\\(.*",
          "java\\.util\\.Collections\\.synchronized.*");

  static final ArchRule NO_SYNCHRONIZED_METHODS =
      noMethods().should().haveModifier(JavaModifier.SYNCHRONIZED);

  static final ArchRule NO_SYNCHRONIZED_BLOCKS =
      classes().should(satisfy("enter no monitor", type -> !entersMonitor(type)));

  static final ArchRule NO_SOCKETS =
      noTypes("sockets", "javax?\\.net\\..*", "java\\.nio\\.channels\\..*", ".*\\.HostPorts");

  static final ArchRule NO_FILES =
      noTypes("files", "java\\.nio\\.file\\..*", "java\\.io\\.(File\\w*|RandomAccessFile)");

  static final ArchRule NO_SYSTEM_CLOCK =
      noCalls(
          "read the system's clock",
          "java\\.lang\\.System\\.(nanoTime|currentTimeMillis).*",
          "java\\.time\\.\\w+\\.(now|system\\w*)\\(.*",
          "java\\.util\\.(Date\\.<init>\\(\\)|Calendar\\..*)");

  static final ArchRule NO_GLOBAL_RANDOM =
      noCalls(
          "draw on a random source without a seed",
          "java\\.lang\\.(Strict)?Math\\.random.*",
          "java\\.lang\\.(System\\.identityHashCode).*",
          "java\\.util\\.(Splittable)?Random\\.<init>\\(\\)",
          "java\\.util\\.(UUID\\.randomUUID.*|Collections\\.shuffle\\(java\\.util\\.List\\))",
          "java\\.util\\.random\\.RandomGenerator\\.(of|getDefault)\\(.*",
          "java\\.(util\\.concurrent\\.ThreadLocalRandom|security\\.SecureRandom)\\..*");

  /** Any collection's constructor can iterate these unseen, so they are not made at all. */
  static final ArchRule NO_HASH_ORDERED_COLLECTIONS =
      noCalls(
          "make a collection in hash order (use a linked or a sorted one)",
          "java\\.util\\.(HashSet|Hashtable|WeakHashMap)\\.<init>.*",
          "java\\.util\\.(Set|Map)\\.(of|ofEntries|copyOf)\\(.+\\)",
          "java\\.util\\.concurrent\\.ConcurrentHashMap\\.newKeySet.*",
          "java\\.util\\.stream\\.Collectors\\.to(Set|UnmodifiableSet|UnmodifiableMap)\\(.*",
          "java\\.util\\.stream\\.Collectors\\.(toMap|groupingBy)\\((?!.*Supplier).*");

  static final ArchRule NO_HASH_MAP_ITERATION =
      classes()
          .should(
              satisfy(
                  "only look up in a hash map (declare the ones to iterate as LinkedHashMap)",
                  type ->
                      !calls(
                              type,
                              "java\\.util\\.(concurrent\\.Concurrent|Identity)?HashMap\\.<init>.*")
                          || !calls(
                              type,
                              "java\\.util\\.(concurrent\\.Concurrent)?((Identity)?Hash)?Map"
                                  + "\\.(keySet|values|entrySet|forEach|replaceAll)\\(.*")));

  static final ArchRule NO_RUNTIME =
      noTypes("the runtime", "io\\.gossipblocks\\.(runtime|sim|netty)\\..*");

  static final ArchRule NO_COMMON_POOL =
      noCalls(
          "run on the common pool",
          "java\\.util\\.concurrent\\.Complet\\w+\\.\\w+Async\\((?!.*Executor).*",
          "java\\.util\\.concurrent\\.ForkJoinPool\\.commonPool.*",
          "java\\.util\\.[\\w.]+\\.parallel\\w*\\(.*");

  static final ArchRule NO_JAVA_SERIALISATION =
      noTypes("Java serialisation", "java\\.io\\.Object(In|Out)put(Stream)?");

  static final ArchRule NO_CONSOLE =
      noCalls(
          "print, or end the process",
          "java\\.lang\\.System\\.(out|err|exit\\(.*)",
          "[\\w.$]+\\.printStackTrace\\(\\)");

  static final ArchRule NAMES_FROM_THE_FIELD =
      noClasses().should().haveNameMatching(".*(Manager|Helper|Utils?|Impl)");

  /** All share the API's internals, and the simulator is a host of the runtime's engine. */
  static final ArchRule NO_FOREIGN_INTERNALS =
      classes()
          .should(
              satisfy(
                  "keep out of other modules' internal packages",
                  type ->
                      type.getDirectDependenciesFromSelf().stream()
                          .noneMatch(use -> isForeignInternal(type, use.getTargetClass()))));

  private static final int MONITOR_ENTER = 0xc2;

  private Rules() {}

  private static boolean isForeignInternal(JavaClass user, JavaClass used) {
    if (!used.getPackageName().matches("io\\.gossipblocks\\.\\w+\\.internal\\b.*")) {
      return false;
    }
    String owner = moduleOf(used);
    return !owner.equals(moduleOf(user))
        && !owner.equals("api")
        && !(owner.equals("runtime") && moduleOf(user).equals("sim"));
  }

  private static String moduleOf(JavaClass type) {
    return type.getPackageName().split("\\.", -1)[2];
  }

  private static ArchRule noTypes(String what, String... names) {
    Pattern name = Pattern.compile(String.join("|", names));
    return noClasses()
        .should()
        .dependOnClassesThat(
            describe("are " + what, type -> name.matcher(type.getName()).matches()));
  }

  private static ArchRule noCalls(String what, String... signatures) {
    Pattern signature = Pattern.compile(String.join("|", signatures));
    return noClasses()
        .should()
        .accessTargetWhere(
            describe("they " + what, a -> signature.matcher(signature(a)).matches()));
  }

  private static boolean calls(JavaClass type, String signature) {
    return type.getAccessesFromSelf().stream().anyMatch(a -> signature(a).matches(signature));
  }

  private static String signature(JavaAccess<?> access) {
    String name = access.getTargetOwner().getName() + "." + access.getName();
    return access.getTarget() instanceof CodeUnitAccessTarget code
        ? code.getRawParameterTypes().stream()
            .map(JavaClass::getName)
            .collect(Collectors.joining(",", name + "(", ")"))
        : name;
  }

  /**
   * ArchUnit does not see single instructions, so this asks javap where the opcode's byte occurs.
   */
  private static boolean entersMonitor(JavaClass type) {
    URI file = type.getSource().orElseThrow().getUri();
    try (InputStream in = file.toURL().openStream()) {
      if (new String(in.readAllBytes(), ISO_8859_1).indexOf(MONITOR_ENTER) < 0) {
        return false;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    StringWriter listing = new StringWriter();
    PrintWriter out = new PrintWriter(listing);

    if (ToolProvider.findFirst("javap")
            .orElseThrow()
            .run(out, out, "-cp", "none", "-c", "-p", file.toString())
        != 0) {
      throw new IllegalStateException(listing.toString());
    }
    return listing.toString().contains(": monitorenter");
  }

  private static ArchCondition<JavaClass> satisfy(String what, Predicate<JavaClass> holds) {
    return new ArchCondition<>(what) {
      @Override
      public void check(JavaClass type, ConditionEvents events) {
        events.add(new SimpleConditionEvent(type, holds.test(type), type.getName() + " does not"));
      }
    };
  }
}
