package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;
import static apache.legacy.detect.Reflection.has;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import org.gradle.api.Action;
import org.gradle.api.Project;

/** Before 7.4 the Android plugin offers no variant's classes, so this scans the APK or AAR that it builds. */
final class OldAndroidWiring {

  private OldAndroidWiring() {}

  static void wire(Project project, PluginTasks tasks, AndroidWiring.Kind kind) {
    Object android = project.getExtensions().getByName("android");
    boolean isLibrary = kind == AndroidWiring.Kind.LIBRARY;
    Action<Object> onVariant = variant -> {
      String name = (String) call(variant, "getName");
      Action<WorkerTask> wiring = task -> {
        task.dependsOn("assemble" + PluginTasks.suffixOf(name));
        task.getBuiltApp().from((Callable<?>) () -> outputsOf(variant));
        if (!isLibrary) task.getMapping().from((Callable<?>) () -> mappingOf(variant));
      };
      tasks.add(name, wiring);
      if (kind == AndroidWiring.Kind.APPLICATION) tasks.addOutsideCheck(name + "Apk", wiring);
    };
    call(call(android, isLibrary ? "getLibraryVariants" : "getApplicationVariants"), "all", onVariant);
  }

  private static List<Object> outputsOf(Object variant) {
    List<Object> files = new ArrayList<>();
    for (Object output : (Iterable<?>) call(variant, "getOutputs")) files.add(call(output, "getOutputFile"));
    return files;
  }

  /** Empty for a variant that is not shrunk. The provider came with 3.6, which warns of the older getter. */
  private static Object mappingOf(Object variant) {
    if (!((Boolean) call(call(variant, "getBuildType"), "isMinifyEnabled"))) return Collections.emptyList();
    Object mapping = call(
      variant,
      has(variant, "getMappingFileProvider") ? "getMappingFileProvider" : "getMappingFile"
    );
    return mapping == null ? Collections.emptyList() : mapping;
  }
}
