package io.gossipblocks.compatibility;

import static japicmp.model.JApiCompatibilityChangeType.METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_ABSTRACT_NOW_DEFAULT;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_NEW_DEFAULT;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiField;
import japicmp.model.JApiHasAccessModifier;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import javassist.Modifier;

/** Compares the packages that the release exports, by japicmp, for source and binary breaks. */
final class ApiCheck {
  private static final Set<AccessModifier> HIDDEN =
      Set.of(AccessModifier.PRIVATE, AccessModifier.PACKAGE_PROTECTED);

  private final Set<String> libraryOnly;
  private final List<String> breaks = new ArrayList<>();

  ApiCheck(Set<String> libraryOnly) {
    this.libraryOnly = libraryOnly;
  }

  List<String> breaks(Build old, Build current) {
    Map<String, String> exported = exports(old);
    Map<String, String> stillExported = exports(current);
    exported.forEach(
        (name, module) -> {
          if (!module.equals(stillExported.get(name))) {
            breaks.add(name + ": no longer exported by " + module);
          }
        });

    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    List<String> oldPath = new ArrayList<>(old.classPath());
    current.dependencies().forEach(jar -> oldPath.add(jar.toString())); // JUnit and Micrometer.
    options.setOldClassPath(oldPath);
    options.setNewClassPath(current.classPath());
    for (JApiClass type :
        new JarArchiveComparator(options).compare(archives(old), archives(current))) {
      type.getOldClass()
          .filter(was -> exported.containsKey(was.getPackageName()))
          .filter(was -> (was.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0)
          .ifPresent(was -> examine(type, was.isEnum()));
    }
    return breaks;
  }

  private void examine(JApiClass type, boolean isEnum) {
    examine(type, "", type);
    examine(type, " superclass", type.getSuperclass());
    type.getInterfaces().forEach(each -> examine(type, " " + each.getFullyQualifiedName(), each));
    type.getConstructors().forEach(each -> examine(type, " constructor", each));
    type.getMethods().forEach(each -> examine(type, "." + each.getName(), each));
    for (JApiField field : type.getFields()) {
      examine(type, "." + field.getName(), field);
      boolean isConstant =
          field.getNewFieldOptional().filter(f -> Modifier.isEnum(f.getModifiers())).isPresent();
      if (isEnum && isConstant && field.getChangeStatus() == JApiChangeStatus.NEW) {
        // A user's switch without a default no longer compiles, and throws where it was compiled.
        breaks.add(type.getFullyQualifiedName() + "." + field.getName() + ": ENUM_CONSTANT_ADDED");
      }
    }
  }

  private void examine(JApiClass type, String member, JApiCompatibility element) {
    // japicmp compares every member, and applies its access level only when it prints.
    if (element instanceof JApiHasAccessModifier visible
        && visible.getAccessModifier().getOldModifier().filter(HIDDEN::contains).isPresent()) {
      return;
    }
    for (JApiCompatibilityChange change : element.getCompatibilityChanges()) {
      if (!(change.isBinaryCompatible() && change.isSourceCompatible())
          && !isAllowed(type, change.getType())) {
        breaks.add(type.getFullyQualifiedName() + member + ": " + change.getType());
      }
    }
  }

  private boolean isAllowed(JApiClass type, JApiCompatibilityChangeType change) {
    return change == METHOD_NEW_DEFAULT
        || change == METHOD_ABSTRACT_NOW_DEFAULT
        || (libraryOnly.contains(type.getFullyQualifiedName())
            && (change == METHOD_ADDED_TO_INTERFACE
                || change == METHOD_ABSTRACT_ADDED_IN_IMPLEMENTED_INTERFACE));
  }

  /** Returns the module of each package that is exported to everybody. */
  private static Map<String, String> exports(Build build) {
    Map<String, String> modules = new TreeMap<>();
    for (ModuleReference module : ModuleFinder.of(build.jars().toArray(Path[]::new)).findAll()) {
      module.descriptor().exports().stream()
          .filter(export -> !export.isQualified())
          .forEach(export -> modules.put(export.source(), module.descriptor().name()));
    }
    return modules;
  }

  private static List<JApiCmpArchive> archives(Build build) {
    return build.jars().stream()
        .map(jar -> new JApiCmpArchive(jar.toFile(), build.name()))
        .toList();
  }
}
