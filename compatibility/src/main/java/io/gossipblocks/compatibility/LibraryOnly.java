package io.gossipblocks.compatibility;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.Tree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.TreePath;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Finds the interfaces whose Javadoc says that only the library implements them. It reads the
 * release's sources, since adding that sentence later takes back nothing that users were allowed.
 */
final class LibraryOnly {
  private static final Pattern SENTENCE =
      Pattern.compile("Only\\s+the\\s+library\\s+implements\\s+it");

  private LibraryOnly() {}

  /** Returns their binary names. */
  static Set<String> in(Path release) throws IOException {
    JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
    Set<String> names = new TreeSet<>();
    try (Stream<Path> all = Files.walk(release);
        StandardJavaFileManager files = compiler.getStandardFileManager(null, null, UTF_8)) {
      List<Path> sources =
          all.filter(file -> isPublishedSource(release.relativize(file).toString())).toList();
      JavacTask task =
          (JavacTask)
              compiler.getTask(
                  null, files, null, null, null, files.getJavaFileObjectsFromPaths(sources));
      for (CompilationUnitTree unit : task.parse()) {
        for (Tree type : unit.getTypeDecls()) {
          TreePath path = new TreePath(new TreePath(unit), type);
          collect(Trees.instance(task), path, unit.getPackageName() + ".", names);
        }
      }
    }
    return names;
  }

  private static boolean isPublishedSource(String path) {
    return path.matches("gossip-[a-z]+/src/main/java/io/gossipblocks/[a-z]+/[A-Z]\\w*\\.java");
  }

  private static void collect(Trees trees, TreePath path, String prefix, Set<String> names) {
    if (path.getLeaf() instanceof ClassTree type) {
      String name = prefix + type.getSimpleName();
      String javadoc = trees.getDocComment(path);
      if (javadoc != null && SENTENCE.matcher(javadoc).find()) {
        names.add(name);
      }
      for (Tree member : type.getMembers()) {
        collect(trees, new TreePath(path, member), name + "$", names);
      }
    }
  }
}
