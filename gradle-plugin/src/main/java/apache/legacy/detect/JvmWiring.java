package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;

import org.gradle.api.Project;
import org.gradle.api.tasks.SourceSet;
import org.gradle.api.tasks.SourceSetContainer;

/** Scans the main classes, in whatever language, and their runtime classpath. */
final class JvmWiring {

  private JvmWiring() {}

  static void wireJava(Project project, PluginTasks tasks) {
    tasks.add("", task -> {
      SourceSet main = ((SourceSetContainer) project.property("sourceSets")).getByName(
        SourceSet.MAIN_SOURCE_SET_NAME
      );
      task.getOwnClasses().from(main.getOutput().getClassesDirs());
      task.dependsOn(main.getClassesTaskName());
      task.getResources().from(main.getResources().getSrcDirs());
      task.runtime = Dependencies.ofJvm(project, main.getRuntimeClasspathConfigurationName());
    });
  }

  /** Each target that compiles to class files is a variant. The others have nothing to scan. */
  static void wireMultiplatform(Project project, PluginTasks tasks) {
    tasks.accept();
    project.afterEvaluate(evaluated -> {
      for (Object target : (Iterable<?>) call(project.getExtensions().getByName("kotlin"), "getTargets")) {
        String name = (String) call(target, "getName");
        // An Android module's compilations are named after its variants, which AndroidWiring takes.
        Object main = call(call(target, "getCompilations"), "findByName", "main");
        if (main == null || !call(target, "getPlatformType").toString().matches("jvm|androidJvm")) continue;
        boolean isAndroid =
          name.equals("android") && project.getPlugins().hasPlugin(AndroidWiring.Kind.MULTIPLATFORM.pluginId);
        if (isAndroid && AndroidWiring.isModern(project)) continue;
        tasks.add(name, task -> {
          String runtime = (String) call(main, "getRuntimeDependencyConfigurationName");
          task.getOwnClasses().from(call(call(main, "getOutput"), "getClassesDirs"));
          task.dependsOn(call(main, "getCompileAllTaskName"));
          task.runtime = isAndroid
            ? Dependencies.ofAndroid(project, project.getConfigurations().getByName(runtime), task)
            : Dependencies.ofJvm(project, runtime);
        });
      }
    });
  }
}
