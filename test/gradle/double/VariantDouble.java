package agp;

import com.android.build.api.artifact.*;
import com.android.build.api.variant.*;
import java.io.*;
import java.nio.file.*;
import java.util.List;
import java.util.Map;
import org.gradle.api.*;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.attributes.*;
import org.gradle.api.file.*;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.*;

/** Each of its outputs comes from a task, which copies what a test has put under given/. */
final class VariantDouble implements Variant, Artifacts, ScopedArtifacts {

  private final Project project;
  private final String name;
  private final Configuration runtime;
  private final Provider<RegularFile> classes;
  private final Map<Object, Provider<?>> artifacts;

  public abstract static class Produce extends DefaultTask {

    @InputFile
    public abstract RegularFileProperty getGiven();

    @OutputFile
    public abstract RegularFileProperty getResult();

    @TaskAction
    public void copy() throws IOException {
      Files.copy(
        getGiven().get().getAsFile().toPath(),
        getResult().get().getAsFile().toPath(),
        StandardCopyOption.REPLACE_EXISTING
      );
    }
  }

  VariantDouble(Project project, String name, List<String> features) {
    this.project = project;
    this.name = name;
    runtime = configuration("RuntimeClasspath");
    runtime.setCanBeConsumed(false);
    classes = produce("classes.jar");
    Provider<RegularFile> manifest = produce("AndroidManifest.xml");
    Directory home = project.getLayout().getProjectDirectory();
    artifacts = Map.of(
      SingleArtifact.MERGED_MANIFEST.INSTANCE,
      manifest,
      SingleArtifact.APK.INSTANCE,
      produce("app.apk").map(apk -> home.dir(apk.getAsFile().getParent())),
      SingleArtifact.BUNDLE.INSTANCE,
      produce("app.aab"),
      SingleArtifact.OBFUSCATION_MAPPING_FILE.INSTANCE,
      name.equals("release") ? produce("mapping.txt") : project.getObjects().fileProperty()
    );

    Configuration elements = configuration("RuntimeElements");
    elements.setCanBeResolved(false);
    elements
      .getOutgoing()
      .getVariants()
      .create("classes", it -> it.artifact(classes, jar -> jar.setType("android-classes-jar")));
    if (features.isEmpty()) return;
    Configuration link = project.getConfigurations().create(name + "ReverseMetadataValues");
    link.setCanBeConsumed(false);
    for (String path : features)
      link.getDependencies().add(project.getDependencies().project(Map.of("path", path)));
  }

  private Configuration configuration(String role) {
    var all = project.getConfigurations();
    Configuration made = all
      .create(name + role)
      .extendsFrom(all.getByName("implementation"), all.getByName(name + "Implementation"));
    made
      .getAttributes()
      .attribute(Attribute.of("buildType", String.class), name)
      .attribute(Usage.USAGE_ATTRIBUTE, project.getObjects().named(Usage.class, Usage.JAVA_RUNTIME));
    return made;
  }

  private Provider<RegularFile> produce(String file) {
    String kind = name + file.replace(".", "-");
    return project
      .getTasks()
      .register(kind, Produce.class, task -> {
        File ofVariant = project.file("given/" + name + "/" + file);
        task.getGiven().set(ofVariant.exists() ? ofVariant : project.file("given/" + file));
        task.getResult().set(
          project
            .getLayout()
            .getBuildDirectory()
            .file(kind + "/" + file)
        );
      })
      .flatMap(Produce::getResult);
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public Configuration getRuntimeConfiguration() {
    return runtime;
  }

  @Override
  public Artifacts getArtifacts() {
    return this;
  }

  @Override
  @SuppressWarnings("unchecked")
  public <F extends FileSystemLocation> Provider<F> get(SingleArtifact<F> type) {
    return (Provider<F>) artifacts.get(type);
  }

  @Override
  public ScopedArtifacts forScope(Scope scope) {
    if (scope != Scope.PROJECT) throw new IllegalArgumentException(
      "Dependencies would lose their coordinates"
    );
    return this;
  }

  @Override
  public <T extends Task> ScopedArtifactsOperation<T> use(TaskProvider<T> provider) {
    return (type, jars, folders) -> provider.configure(task -> jars.invoke(task).add(classes));
  }
}
