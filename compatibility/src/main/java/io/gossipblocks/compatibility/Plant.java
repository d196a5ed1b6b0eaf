package io.gossipblocks.compatibility;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import javassist.CannotCompileException;
import javassist.ClassPool;
import javassist.CtClass;
import javassist.CtField;
import javassist.CtMethod;
import javassist.Modifier;
import javassist.NotFoundException;
import javassist.bytecode.AccessFlag;
import javassist.expr.ExprEditor;
import javassist.expr.MethodCall;

/**
 * A build, and all that a check must say of it: nothing, unless breaks were planted. They are made
 * in copies of the class files, and only by exported names, so that no refactoring outdates them.
 *
 * @param expected the start of each finding
 */
record Plant(Build build, List<String> expected) {
  private static final String API = "io.gossipblocks.api.";

  /** Every result of the mixed cluster but sampling, whose channel keeps its name. */
  private static final String RESULTS =
      "average,broadcast,buddycast,chord,count,eigenvector,flood,groups,histogram,"
          + "news and swap slicing,pagerank,prefix tables,push-pull,quantile,quantile slicing,"
          + "range,store,symphony,t-man,top,variance,walk";

  static Plant of(Main.Check check, Build current)
      throws IOException, NotFoundException, CannotCompileException {
    ClassPool pool = new ClassPool(false);
    pool.appendSystemPath();
    List<CtClass> classes = new ArrayList<>();
    for (Path jar : current.jars()) {
      for (String name : classesIn(jar)) {
        classes.add(pool.get(name));
      }
    }
    List<String> expected =
        switch (check) {
          case API -> changeTheApi(pool);
          case CLUSTER -> renameTheChannels(classes);
          case UPGRADE -> ignoreOldFiles(pool);
        };

    Path folder = Files.createDirectories(current.work().resolve("planted-" + check));
    List<Path> copies = new ArrayList<>();
    for (Path jar : current.jars()) {
      Path copy = Files.copy(jar, folder.resolve(jar.getFileName()));
      try (FileSystem zip = FileSystems.newFileSystem(copy)) {
        for (String name : classesIn(jar)) {
          if (pool.get(name).isModified()) {
            Files.write(
                zip.getPath(name.replace('.', '/') + ".class"), pool.get(name).toBytecode());
          }
        }
      }
      copies.add(copy);
    }
    return new Plant(
        new Build("planted", copies, current.dependencies(), current.work()), expected);
  }

  /** Returns the findings that were not expected, and the expected ones that are missing. */
  List<String> mismatches(List<String> found) {
    return Stream.concat(
            found.stream().filter(line -> expected.stream().noneMatch(line::startsWith)),
            expected.stream()
                .filter(start -> found.stream().noneMatch(line -> line.startsWith(start)))
                .map(start -> "not noticed: " + start))
        .toList();
  }

  private static List<String> changeTheApi(ClassPool pool)
      throws NotFoundException, CannotCompileException {
    CtClass timing = pool.get(API + "Timing");
    timing.removeMethod(timing.getDeclaredMethod("wan"));
    timing
        .getDeclaredMethod("lan")
        .setExceptionTypes(new CtClass[] {pool.get("java.io.IOException")});
    CtClass reason = pool.get(API + "GossipException$Reason");
    CtField constant = new CtField(reason, "PLANTED", reason);
    constant.setModifiers(Modifier.PUBLIC | Modifier.STATIC | Modifier.FINAL | AccessFlag.ENUM);
    reason.addField(constant);
    // Users implement the first, and only the library the second, which may therefore grow.
    for (CtClass type : List.of(pool.get(API + "Codec"), pool.get(API + "Lookup"))) {
      type.addMethod(new CtMethod(CtClass.voidType, "planted", new CtClass[0], type));
    }
    return List.of(
        API + "Timing.wan: METHOD_REMOVED",
        API + "Timing.lan: METHOD_NOW_THROWS_CHECKED_EXCEPTION",
        API + "GossipException$Reason.PLANTED: ENUM_CONSTANT_ADDED",
        API + "Codec.planted: METHOD_ADDED_TO_INTERFACE");
  }

  /** New nodes still understand each other, so no test of one version would notice. */
  private static List<String> renameTheChannels(List<CtClass> classes)
      throws CannotCompileException {
    for (CtClass type : classes) {
      type.instrument(
          new ExprEditor() {
            @Override
            public void edit(MethodCall call) throws CannotCompileException {
              if (call.getClassName().equals(API + "ProtocolContext")
                  && call.getMethodName().equals("channel")) {
                call.replace(
                    "$1 = $1.equals(\"sampling\") ? $1 : $1.concat(\"2\"); $_ = $proceed($$);");
              }
            }
          });
    }
    List<String> expected = new ArrayList<>();
    for (String side : List.of("udp, released", "udp, planted", "tcp, released", "tcp, planted")) {
      for (String result : RESULTS.split(",", -1)) {
        expected.add(side + " nodes: " + result + ":");
      }
    }
    return expected;
  }

  private static List<String> ignoreOldFiles(ClassPool pool)
      throws NotFoundException, CannotCompileException {
    pool.get("io.gossipblocks.store.DataDirectory")
        .getDeclaredMethod("open", new CtClass[] {pool.get(Path.class.getName())})
        .insertBefore("$1 = $1.resolve(\"elsewhere\");");
    return List.of("node 0 lost its id", "node 0 lost records");
  }

  private static List<String> classesIn(Path jar) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(jar);
        Stream<Path> entries = Files.walk(zip.getPath("io"))) {
      return entries
          .map(Path::toString)
          .filter(name -> name.endsWith(".class"))
          .map(name -> name.substring(0, name.lastIndexOf('.')).replace('/', '.'))
          .toList();
    }
  }
}
