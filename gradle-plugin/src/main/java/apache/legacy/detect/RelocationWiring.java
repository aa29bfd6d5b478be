package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;

import apache.legacy.detect.relocation.KeepRulesTask;
import apache.legacy.detect.relocation.RelocateArtifact;
import apache.legacy.detect.relocation.RelocateClasses;
import apache.legacy.detect.relocation.RelocateResources;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import org.gradle.api.Action;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.Transformer;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.component.ProjectComponentIdentifier;
import org.gradle.api.attributes.Attribute;
import org.gradle.api.attributes.AttributeContainer;
import org.gradle.api.file.FileCollection;
import org.gradle.api.file.RegularFile;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.testing.Test;

/** Makes every build of an app or a dynamic feature do what the module's relocations file says. */
final class RelocationWiring {

  /** Each has an attribute of its own. With one for all, Gradle would find several ways from an AAR to its parts. */
  private static final List<String> ARTIFACT_TYPES = Arrays.asList("jar", "aar");

  private RelocationWiring() {}

  /** Why the plugin cannot relocate in this module, or null if it can. */
  static String obstacleIn(Project project) {
    if (!AndroidWiring.isModern(project)) return "that takes the Android Gradle plugin 7.4 or later";
    try {
      Class.forName("com.android.build.api.instrumentation.AsmClassVisitorFactory");
      return null;
    } catch (ClassNotFoundException unseen) {
      return "that takes apache.legacy.detect in the build's own scripts, on the same class path as Android's plugin";
    }
  }

  /** Empty where nothing is relocated. */
  static List<String> packagesOf(Project project) {
    RelocationsFile file = obstacleIn(project) == null ? RelocationsFile.of(project) : null;
    return file == null ? Collections.emptyList() : file.packages;
  }

  static void wire(Project project, boolean isApplication) {
    RelocationsFile file = obstacleIn(project) == null ? RelocationsFile.of(project) : null;
    if (file == null) return;

    if (!file.packages.isEmpty()) for (String type : ARTIFACT_TYPES)
      registerTransform(project, type, file.packages);
    AndroidWiring.onVariants(project, variant -> {
      if (isApplication) call(
        call(variant, "getProguardFiles"),
        "addAll",
        keepRulesOf(project, variant, file)
      );
      List<Object> components = new ArrayList<>((Collection<?>) call(variant, "getNestedComponents"));
      components.add(variant);
      if (!file.packages.isEmpty()) for (Object component : components)
        relocate(project, component, file.packages);
    });
  }

  static void ask(AttributeContainer attributes, boolean isRelocated) {
    for (String type : ARTIFACT_TYPES) attributes.attribute(attributeOf(type), isRelocated);
  }

  private static void relocate(Project project, Object component, List<String> packages) {
    ask(((Configuration) call(component, "getRuntimeConfiguration")).getAttributes(), true);
    Function<RelocateClasses.Parameters, ?> configure = parameters -> {
      call(parameters.getPackages(), "set", packages);
      return null;
    };
    Object everything = AndroidWiring.constant(project, "instrumentation.InstrumentationScope", "ALL");
    call(
      call(component, "getInstrumentation"),
      "transformClassesWith",
      RelocateClasses.class,
      everything,
      AndroidWiring.asKotlin(project, configure)
    );

    // Gradle 9 picks transforms by a file's extension, which a module's folder of resources lacks. So they change once merged.
    String name = nameOf(component);
    Action<Task> relocateResources = task -> {
      boolean isMerging = task.getName().equals("merge" + name + "JavaResource");
      if (!isMerging && !task.getName().equals("process" + name + "JavaRes")) return;
      call(task.getInputs(), "property", "relocatedPackages", packages);
      // As a plain input, a change to them starts the merge afresh, which would otherwise look for the old names.
      if (isMerging) task.getInputs().files(ofModules(component, "android-java-res"));
      task.doLast(new RelocateResources(packages, isMerging));
    };
    call(project.getTasks(), "configureEach", relocateResources);
    project.afterEvaluate(evaluated -> restoreTestedClasses(project, component));
  }

  /** An app hands its classes to its unit tests in a jar that no transform takes, so Gradle would leave that out. */
  private static void restoreTestedClasses(Project project, Object component) {
    String name = "test" + nameOf(component);
    if (!name.endsWith("UnitTest") || !project.getTasks().getNames().contains(name)) return;
    GradleCompat.configure(project, name, Test.class, test ->
      test.setClasspath(test.getClasspath().plus(ofModules(component, "android-classes-jar")))
    );
  }

  private static void registerTransform(Project project, String type, List<String> packages) {
    project
      .getDependencies()
      .getArtifactTypes()
      .maybeCreate(type)
      .getAttributes()
      .attribute(attributeOf(type), false);
    Action<Object> configure = transform -> {
      ((AttributeContainer) call(transform, "getFrom"))
        .attribute(Dependencies.ARTIFACT_TYPE, type)
        .attribute(attributeOf(type), false);
      ((AttributeContainer) call(transform, "getTo"))
        .attribute(Dependencies.ARTIFACT_TYPE, type)
        .attribute(attributeOf(type), true);
      // Gradle 4.4 declares set with another parameter type.
      call(call(call(transform, "getParameters"), "getPackages"), "set", packages);
    };
    call(project.getDependencies(), "registerTransform", RelocateArtifact.class, configure);
  }

  private static Provider<?> keepRulesOf(Project project, Object variant, RelocationsFile file) {
    String name = "writeApacheLegacyKeepRules" + nameOf(variant);
    Provider<RegularFile> output = project
      .getLayout()
      .getBuildDirectory()
      .file("intermediates/" + name + "/rules.pro");
    Object task = GradleCompat.register(project, name, KeepRulesTask.class, it ->
      it.prepare(file.packages, file.keepRules, ofModules(variant, "android-consumer-proguard-rules"), output)
    );
    Transformer<List<RegularFile>, KeepRulesTask> toOutput = it -> Collections.singletonList(it.output());
    return (Provider<?>) call(task, "map", toOutput);
  }

  /** As the modules hand it on, without the transforms. */
  private static FileCollection ofModules(Object component, String type) {
    return ((Configuration) call(component, "getRuntimeConfiguration"))
      .getIncoming()
      .artifactView(view ->
        view
          .componentFilter(it -> it instanceof ProjectComponentIdentifier)
          .attributes(it -> ask(it.attribute(Dependencies.ARTIFACT_TYPE, type), false))
      )
      .getFiles();
  }

  private static String nameOf(Object component) {
    return PluginTasks.suffixOf((String) call(component, "getName"));
  }

  private static Attribute<Boolean> attributeOf(String type) {
    return Attribute.of("apache.legacy.detect.relocated." + type, Boolean.class);
  }
}
