package apache.legacy.detect;

import java.io.File;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.gradle.api.Project;
import org.gradle.api.Transformer;
import org.gradle.api.artifacts.ArtifactCollection;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.component.ComponentIdentifier;
import org.gradle.api.artifacts.component.ModuleComponentIdentifier;
import org.gradle.api.artifacts.component.ProjectComponentIdentifier;
import org.gradle.api.artifacts.result.DependencyResult;
import org.gradle.api.artifacts.result.ResolvedArtifactResult;
import org.gradle.api.artifacts.result.ResolvedComponentResult;
import org.gradle.api.artifacts.result.ResolvedDependencyResult;
import org.gradle.api.attributes.Attribute;
import org.gradle.api.file.FileCollection;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Optional;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;

/** A runtime classpath with its graph, held only in types that the configuration cache can store. */
public final class Dependencies {

  static final Attribute<String> ARTIFACT_TYPE = Attribute.of("artifactType", String.class);

  private final File projectFolder;
  private final Provider<List<JsonObject>> components;
  private final ArtifactCollection code;
  /** Local files as they are declared. One that Android's plugin has unpacked no longer shows where it is from. */
  private final ArtifactCollection localFiles;
  private ArtifactCollection manifests;

  private Dependencies(Project project, Configuration runtime, ArtifactCollection code) {
    this.projectFolder = project.getProjectDir();
    this.components = GradleCompat.rootComponent(project, runtime.getIncoming()).map(new Components());
    this.code = code;
    this.localFiles = runtime
      .getIncoming()
      .artifactView(view ->
        view.componentFilter(Dependencies::isLocal).attributes(it -> RelocationWiring.ask(it, false))
      )
      .getArtifacts();
  }

  static Dependencies ofJvm(Project project, String configuration) {
    Configuration runtime = project.getConfigurations().getByName(configuration);
    return new Dependencies(project, runtime, runtime.getIncoming().getArtifacts());
  }

  /** Android's jars of classes lack the libraries' resources and keep rules, so the task gets those too. */
  static Dependencies ofAndroid(Project project, Configuration runtime, WorkerTask task) {
    for (String type : Arrays.asList(
      "android-res",
      "android-assets",
      "android-java-res",
      "android-consumer-proguard-rules"
    ))
      task.getResources().from(view(runtime, type).getArtifactFiles());
    return new Dependencies(project, runtime, view(runtime, "android-classes-jar"));
  }

  void useManifests(Configuration runtime, String type) {
    manifests = view(runtime, type);
  }

  @Classpath
  public FileCollection getCodeFiles() {
    return code.getArtifactFiles();
  }

  @Optional
  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public FileCollection getManifestFiles() {
    return manifests == null ? null : manifests.getArtifactFiles();
  }

  /** The same bytes under other coordinates, or by another path, make another report. */
  @Input
  public String getOrigins() {
    return toJson(null).toString();
  }

  /** {@code pathOf} gives the file to scan for one that a module of the project has built. Without it, there are no paths. */
  JsonObject toJson(UnaryOperator<File> pathOf) {
    return new JsonObject()
      .put("components", components.get())
      .put("code", describe(code, pathOf))
      .put(
        "manifests",
        manifests == null
          ? Collections.emptyList()
          : describe(manifests, pathOf == null ? null : file -> file)
      );
  }

  private List<JsonObject> describe(ArtifactCollection artifacts, UnaryOperator<File> pathOf) {
    Map<ComponentIdentifier, String> declared = new HashMap<>();
    for (ResolvedArtifactResult local : localFiles.getArtifacts()) {
      ComponentIdentifier id = local.getId().getComponentIdentifier();
      if (id.getDisplayName().endsWith(local.getFile().getName())) declared.put(
        id,
        WorkerTask.relative(projectFolder, local.getFile())
      );
    }
    List<JsonObject> described = new ArrayList<>();
    for (ResolvedArtifactResult artifact : artifacts.getArtifacts()) {
      ComponentIdentifier id = artifact.getId().getComponentIdentifier();
      described.add(
        new JsonObject()
          .put(
            "path",
            pathOf == null
              ? null
              : id instanceof ProjectComponentIdentifier
                ? pathOf.apply(artifact.getFile())
                : artifact.getFile()
          )
          .put("component", declared.containsKey(id) ? declared.get(id) : nameOf(id))
          .put(
            "kind",
            declared.containsKey(id)
              ? "file"
              : id instanceof ProjectComponentIdentifier
                ? "project"
                : "module"
          )
      );
    }
    return described;
  }

  /** Not lenient: that would hide an unresolved dependency, which for a checker is a false pass. */
  static ArtifactCollection view(Configuration runtime, String type) {
    return runtime
      .getIncoming()
      .artifactView(view -> view.attributes(it -> it.attribute(ARTIFACT_TYPE, type)))
      .getArtifacts();
  }

  private static boolean isLocal(ComponentIdentifier id) {
    return !(id instanceof ProjectComponentIdentifier || id instanceof ModuleComponentIdentifier);
  }

  private static String nameOf(ComponentIdentifier id) {
    if (id instanceof ProjectComponentIdentifier) return GradleCompat.pathOf((ProjectComponentIdentifier) id);
    if (isLocal(id)) return id.getDisplayName();
    ModuleComponentIdentifier module = (ModuleComponentIdentifier) id;
    // A flatDir repository's modules have no group, and often no version.
    return String.join(":", module.getGroup(), module.getModule(), module.getVersion()).replaceAll(
      "^:|:$",
      ""
    );
  }

  /** Each component with its dependencies. The project comes first. */
  private static final class Components implements Transformer<List<JsonObject>, ResolvedComponentResult> {

    @Override
    public List<JsonObject> transform(ResolvedComponentResult root) {
      List<ResolvedComponentResult> components = new ArrayList<>(Collections.singleton(root));
      Set<ComponentIdentifier> seen = new HashSet<>(Collections.singleton(root.getId()));
      List<JsonObject> rows = new ArrayList<>();
      while (rows.size() < components.size()) {
        ResolvedComponentResult from = components.get(rows.size());
        List<String> needs = new ArrayList<>();
        for (DependencyResult edge : from.getDependencies()) {
          // A BOM's constraint reaches a module too, but is not what pulls it in.
          if (!(edge instanceof ResolvedDependencyResult) || GradleCompat.isConstraint(edge)) continue;
          ResolvedComponentResult to = ((ResolvedDependencyResult) edge).getSelected();
          needs.add(nameOf(to.getId()));
          if (seen.add(to.getId())) components.add(to);
        }
        rows.add(
          new JsonObject()
            .put("name", nameOf(from.getId()))
            .put("needs", needs)
            .put("isPrebuilt", GradleCompat.isPrebuilt(from))
        );
      }
      return rows;
    }
  }
}
