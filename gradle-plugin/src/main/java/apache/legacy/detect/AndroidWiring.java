package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;
import static apache.legacy.detect.Reflection.has;

import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.function.Function;
import org.gradle.api.Action;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.Provider;

/** Scans each variant's classes and dependencies, through the API that the Android plugin has from 7.4 to 9. */
final class AndroidWiring {

  enum Kind {
    APPLICATION("com.android.application"),
    LIBRARY("com.android.library"),
    FEATURE("com.android.dynamic-feature"),
    MULTIPLATFORM("com.android.kotlin.multiplatform.library");

    final String pluginId;

    Kind(String pluginId) {
      this.pluginId = pluginId;
    }
  }

  private final Project project;
  private final Object variant;
  private final String name;
  private final VariantSources sources;

  private AndroidWiring(Project project, Object variant) {
    this.project = project;
    this.variant = variant;
    name = (String) call(variant, "getName");
    sources = new VariantSources(project, variant);
  }

  static void wire(Project project, PluginTasks tasks, Kind kind) {
    tasks.accept();
    if (isModern(project)) {
      onVariants(project, variant -> new AndroidWiring(project, variant).addTasks(tasks, kind));
    } else if (kind != Kind.MULTIPLATFORM) {
      OldAndroidWiring.wire(project, tasks, kind);
    }
  }

  static void onVariants(Project project, Action<Object> action) {
    call(components(project), "onVariants", call(call(components(project), "selector"), "all"), action);
  }

  static boolean isModern(Project project) {
    Object components = components(project);
    return (
      components != null &&
      has(components, "selector") &&
      load(project, "com.android.build.api.artifact.ScopedArtifact$CLASSES") != null
    );
  }

  private void addTasks(PluginTasks tasks, Kind kind) {
    for (Object registered : tasks.add(name, task -> supplyInputs(task, kind))) supplyClasses(registered);
    if (kind == Kind.FEATURE) DynamicFeatures.leaveToApp(project, name, runtime(), tasks.settings);
    if (kind != Kind.APPLICATION) return;
    supplyClasses(tasks.addFix(name, task -> supplyInputs(task, kind)));
    DynamicFeatures.tellFeatures(project, name, artifact("MERGED_MANIFEST"));
    tasks.addOutsideCheck(name + "Apk", task -> {
      offerFix(task);
      task.getBuiltApp().from(artifact("APK"));
      task.getMapping().from(WorkerTask.ifPresent(artifact("OBFUSCATION_MAPPING_FILE")));
    });
    // A bundle holds its own mapping.
    tasks.addOutsideCheck(name + "Bundle", task -> offerFix(task).getBuiltApp().from(artifact("BUNDLE")));
  }

  private WorkerTask offerFix(WorkerTask task) {
    task.canRelocate = RelocationWiring.obstacleIn(project) == null;
    task.sourceManifests = sources.manifests();
    return task;
  }

  private void supplyInputs(WorkerTask task, Kind kind) {
    Configuration runtime = runtime();
    task.runtime = Dependencies.ofAndroid(project, runtime, task);
    task.getOwnClasses().from(task.getClassJars(), task.getClassFolders());
    supplyResources(task);
    task.relocated = Views.relocatedIn(runtime);
    task.relocators = RelocationWiring.relocatorsOf(project);
    if (kind == Kind.FEATURE) task.runtime.add(
      "manifests",
      Views.asWritten(runtime, DynamicFeatures.BASE_MANIFEST)
    );
    if (kind != Kind.APPLICATION) return;
    offerFix(task);
    task.runtime.add("manifests", Views.asWritten(runtime, "android-manifest"));
    task.getMergedManifest().from(artifact("MERGED_MANIFEST"));
    if (sources.isMinified()) supplyKeepRules(task);
    if (task.mayCheckJava()) task.dexing = Dexing.of(project, variant);
    task.featurePaths = new ArrayList<>(DynamicFeatures.pathsOf(project));
    task.features = DynamicFeatures.dependenciesOf(project, name, runtime, task);
  }

  /** As they are written, so that a report can name a rule's line. The worker knows what relocating adds. */
  private void supplyKeepRules(WorkerTask task) {
    task.minification = new JsonObject().put("isDebuggable", sources.isDebuggable());
    task.runtime.add("keepRules", Views.asWritten(runtime(), Views.KEEP_RULES));
    FileCollection added = project.files(RelocationWiring.addedRulesOf(project, name));
    task
      .getKeepRules()
      .from(project.files(call(variant, "getProguardFiles")).minus(added), (Callable<?>) sources::keepRules);
    String extractor = "extractProguardFiles";
    task.dependsOn(
      (Callable<?>) () ->
        project.getTasks().getNames().contains(extractor) ? extractor : Collections.emptyList()
    );
  }

  private Configuration runtime() {
    return (Configuration) call(variant, "getRuntimeConfiguration");
  }

  /** A kind of source is null where the module has turned it off. */
  private void supplyResources(WorkerTask task) {
    Object kinds = call(variant, "getSources");
    for (String getter : Arrays.asList("getRes", "getAssets", "getResources")) {
      Object folders = has(kinds, getter) ? call(kinds, getter) : null;
      if (folders != null) task.getResources().from(call(folders, "getAll"));
    }
    // In 7.4, Java's resources are only to be had from the task that gathers them.
    String gatherer = "process" + PluginTasks.suffixOf(name) + "JavaRes";
    if (!has(kinds, "getResources")) task
      .getResources()
      .from((Callable<?>) () -> project.getTasks().getByName(gatherer));
  }

  private void supplyClasses(Object taskProvider) {
    Object scope = constant(project, "variant.ScopedArtifacts$Scope", "PROJECT");
    Object operation = call(call(call(variant, "getArtifacts"), "forScope", scope), "use", taskProvider);
    Object classes = constant(project, "artifact.ScopedArtifact$CLASSES", "INSTANCE");
    call(
      operation,
      "toGet",
      classes,
      asKotlin(project, WorkerTask::getClassJars),
      asKotlin(project, WorkerTask::getClassFolders)
    );
  }

  private Provider<?> artifact(String type) {
    return (Provider<?>) call(
      call(variant, "getArtifacts"),
      "get",
      constant(project, "artifact.SingleArtifact$" + type, "INSTANCE")
    );
  }

  @SuppressWarnings("unchecked")
  static <T> Object asKotlin(Project project, Function<T, ?> function) {
    Class<?> function1 = load(project, "kotlin.jvm.functions.Function1");
    return Proxy.newProxyInstance(
      function1.getClassLoader(),
      new Class<?>[] { function1 },
      (proxy, method, arguments) ->
        method.getName().equals("invoke")
          ? function.apply((T) arguments[0])
          : method.invoke(function, arguments)
    );
  }

  static Object constant(Project project, String type, String field) {
    try {
      return Class.forName("com.android.build.api." + type, true, loader(project))
        .getField(field)
        .get(null);
    } catch (ReflectiveOperationException failure) {
      throw new GradleException("This version of the Android plugin has no " + type, failure);
    }
  }

  /** Null if the Android plugin has no such class. */
  static Class<?> load(Project project, String name) {
    try {
      return Class.forName(name, false, loader(project));
    } catch (ClassNotFoundException absent) {
      return null;
    }
  }

  private static ClassLoader loader(Project project) {
    return components(project).getClass().getClassLoader();
  }

  private static Object components(Project project) {
    return project.getExtensions().findByName("androidComponents");
  }
}
