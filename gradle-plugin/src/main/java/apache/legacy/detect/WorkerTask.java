package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;

import java.io.File;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.file.ConfigurableFileCollection;
import org.gradle.api.file.Directory;
import org.gradle.api.file.FileCollection;
import org.gradle.api.file.RegularFile;
import org.gradle.api.provider.ListProperty;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.Internal;
import org.gradle.api.tasks.Nested;
import org.gradle.api.tasks.Optional;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.work.DisableCachingByDefault;

/** The inputs of one variant, and the request that hands them to the worker. */
@DisableCachingByDefault(because = "It is abstract")
public abstract class WorkerTask extends DefaultTask {

  private static final String DEFAULT_CONFIG = "apache-legacy.config.json";

  private final File projectFolder = getProject().getProjectDir();
  private final File rootFolder = getProject().getRootDir();
  private final File gradleUserHome = getProject().getGradle().getGradleUserHomeDir();
  private final String projectPath = getProject().getPath();
  private final ConfigurableFileCollection ownClasses = getProject().files();
  private final ConfigurableFileCollection resources = getProject().files();
  private final ConfigurableFileCollection mergedManifest = getProject().files();
  private final ConfigurableFileCollection keepRules = getProject().files();
  private final ConfigurableFileCollection builtApp = getProject().files();
  private final ConfigurableFileCollection mapping = getProject().files();
  private final ConfigurableFileCollection projectFiles = getProject().files();
  private final ConfigurableFileCollection nodeArchive = getProject().files();
  private final ListProperty<RegularFile> classJars = getProject()
    .getObjects()
    .listProperty(RegularFile.class);
  private final ListProperty<Directory> classFolders = getProject()
    .getObjects()
    .listProperty(Directory.class);
  Dependencies runtime;
  Dependencies features;
  /** Null unless Java's APIs may be checked. */
  Dexing dexing;
  Collection<?> featurePaths = Collections.emptyList();
  /** Null for a variant that is not minified. */
  JsonObject minification;
  /** Whether the worker gets the code under its old names, whatever the build relocates. */
  boolean isAsWritten;
  List<File> sourceManifests = Collections.emptyList();
  /** Null in a module that has no fixApacheLegacy. */
  Boolean canRelocate;
  List<String> relocated = Collections.emptyList();
  Object relocators;
  private ApacheLegacyExtension settings;
  private String variant;

  void prepare(ApacheLegacyExtension settings, String variant) {
    this.settings = settings;
    this.variant = variant;
    Project project = getProject();
    projectFiles.from(ifPresent(settings.getManifest()), ifPresent(settings.getConfig()));
    projectFiles.from(getProject().getBuildFile(), "src/main/AndroidManifest.xml", DEFAULT_CONFIG);
    projectFiles.from(RelocationsFile.NAME, (Callable<?>) () -> sourceManifests);
    projectFiles.from(
      new File(rootFolder, DEFAULT_CONFIG),
      new File(rootFolder, "gradle/libs.versions.toml")
    );
    dependsOn(getProject().files(GradleCompat.producerOf(settings.getNodeExecutable())));
    nodeArchive.from((Callable<?>) () -> nodeArchiveIfNeeded(project));
  }

  /** The configuration cache resolves a task's files whether it uses them or not, so this decides beforehand. */
  private Object nodeArchiveIfNeeded(Project project) {
    Function<File, String> versionOf = node -> GradleCompat.versionOf(project, node);
    if (
      !settings.getDownloadNode().get() || settings.getNodeArchive().isPresent()
    ) return Collections.emptyList();
    if (
      new NodeLocator(projectFolder).find(settings.getNodeExecutable().getOrNull(), versionOf) != null
    ) return Collections.emptyList();
    return project
      .getConfigurations()
      .detachedConfiguration(project.getDependencies().create(NodeDownload.ARTIFACT));
  }

  private File node() {
    String configured = settings.getNodeExecutable().getOrNull();
    NodeLocator locator = new NodeLocator(projectFolder);
    File found = locator.find(configured, NodeLocator::versionOf);
    if (found != null) return found;
    String place = settings.getDownloadNode().get() ? settings.getNodeArchive().getOrNull() : null;
    if (place != null) return NodeDownload.unpack(NodeDownload.addressOf(place, rootFolder), gradleUserHome);
    if (nodeArchive.isEmpty()) throw new GradleException(locator.complaint(configured));
    return NodeDownload.unpack(nodeArchive.getSingleFile().toURI(), gradleUserHome);
  }

  /** Hands a file collection the provider itself, which knows the task that makes its file. */
  static Callable<Object> ifPresent(Provider<?> file) {
    return () -> file.isPresent() ? file : Collections.emptyList();
  }

  @Classpath
  public ConfigurableFileCollection getOwnClasses() {
    return ownClasses;
  }

  /** Filled by the Android plugin, and part of {@link #getOwnClasses}. */
  @Internal
  public ListProperty<RegularFile> getClassJars() {
    return classJars;
  }

  /** Filled by the Android plugin, and part of {@link #getOwnClasses}. */
  @Internal
  public ListProperty<Directory> getClassFolders() {
    return classFolders;
  }

  @Optional
  @Nested
  public Dependencies getRuntimeDependencies() {
    return runtime;
  }

  @Optional
  @Nested
  public Dependencies getFeatureDependencies() {
    return features;
  }

  @Optional
  @Nested
  public Dexing getDexing() {
    return dexing;
  }

  /** Resources and keep rules, which can name classes. */
  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public ConfigurableFileCollection getResources() {
    return resources;
  }

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public ConfigurableFileCollection getMergedManifest() {
    return mergedManifest;
  }

  /** The app's own and Android's defaults, if it is minified. */
  @InputFiles
  @PathSensitive(PathSensitivity.NAME_ONLY)
  public ConfigurableFileCollection getKeepRules() {
    return keepRules;
  }

  @InputFiles
  @PathSensitive(PathSensitivity.RELATIVE)
  public ConfigurableFileCollection getBuiltApp() {
    return builtApp;
  }

  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public ConfigurableFileCollection getMapping() {
    return mapping;
  }

  /** The files that the settings name, and those that annotations point into. */
  @InputFiles
  @PathSensitive(PathSensitivity.NAME_ONLY)
  public FileCollection getProjectFiles() {
    return projectFiles;
  }

  /** All of the request that shapes the result and is no file. It holds no absolute path. */
  @Input
  public String getSettings() {
    return portableRequest().toString();
  }

  /** Only the worker reads a config file, so with one the answer is yes. */
  boolean mayCheckJava() {
    List<String> checks = settings.getChecks();
    if (!checks.isEmpty()) return checks.contains("java") || checks.contains("all");
    return (
      settings.getConfig().isPresent() ||
      new File(projectFolder, DEFAULT_CONFIG).exists() ||
      new File(rootFolder, DEFAULT_CONFIG).exists()
    );
  }

  /** Null unless set. Variants differ in their dependencies, so each has a file of its own. */
  File baseline() {
    File file = settings.getBaseline().getAsFile().getOrNull();
    if (file == null || variant.isEmpty()) return file;
    int dot = file.getName().lastIndexOf('.');
    int at = dot > 0 ? dot : file.getName().length();
    return new File(
      file.getParentFile(),
      new StringBuilder(file.getName()).insert(at, "-" + variant).toString()
    );
  }

  /** Returns the worker's complaints, which are empty if the scan is complete. */
  String runWorker(JsonObject outputs, File outcome) {
    JsonObject request = request().put("outputs", outputs.put("outcome", outcome));
    return new Worker(node(), getTemporaryDir()).run(request, outcome);
  }

  JsonObject request() {
    return portableRequest()
      .put("projectFolder", projectFolder)
      .put("gradleUserHome", gradleUserHome)
      .put("ownClasses", ownClasses.getFiles().stream().map(this::toScan).collect(Collectors.toList()))
      .put("runtime", runtime == null ? null : runtime.toJson(this::toScan))
      .put("features", features == null ? null : features.toJson(this::toScan))
      .put("dexing", dexing == null ? null : dexing.toJson(getTemporaryDir()))
      .put("resources", resources.getFiles())
      .put("keepRules", keepRules.getFiles())
      .put("mergedManifest", mergedManifest.getFiles())
      .put("builtApp", builtApp.getFiles())
      .put("mapping", mapping.getFiles())
      .put("jobs", settings.getJobs().getOrNull())
      .put("cache", settings.getCache().get());
  }

  /** Whether Android's plugin has relocated a module's classes by now depends on its version, and on the kind of module. */
  private File toScan(File classes) {
    if (relocated.isEmpty()) return classes;
    File folder = new File(getTemporaryDir(), "relocated/" + Integer.toHexString(classes.hashCode()));
    Supplier<File> copy = () -> new File(folder, classes.getName());
    return (File) call(call(relocators, "of", relocated, isAsWritten), "relocate", classes, copy);
  }

  private JsonObject portableRequest() {
    return new JsonObject()
      .put("projectPath", projectPath)
      .put("variant", variant)
      .put("minification", minification)
      .put("isAsWritten", isAsWritten)
      .put(
        "sourceManifests",
        sourceManifests
          .stream()
          .map(it -> relative(projectFolder, it))
          .collect(Collectors.toList())
      )
      .put("featurePaths", featurePaths)
      .put("canRelocate", canRelocate)
      .put("relocated", relocated)
      .put("rootFolder", relative(projectFolder, rootFolder))
      .put("repositoryRoot", relative(projectFolder, repository()))
      .put("manifest", relative(projectFolder, settings.getManifest().getAsFile().getOrNull()))
      .put("config", relative(projectFolder, settings.getConfig().getAsFile().getOrNull()))
      .put("baseline", relative(projectFolder, baseline()))
      .put("minSdk", settings.getMinSdk().getOrNull())
      .put("targetSdk", settings.getTargetSdk().getOrNull())
      .put("assumeReachable", settings.getAssumeReachable().getOrNull())
      .put("checks", settings.getChecks().isEmpty() ? null : settings.getChecks())
      .put("format", settings.getFormat().get())
      .put("verbose", settings.getVerbose().get())
      .put("rules", settings.getRules())
      .put("ignore", settings.ignores().stream().map(Ignore::toJson).collect(Collectors.toList()))
      .put("failOn", settings.getFailOn().getOrNull());
  }

  /** The folder that CI services count paths from. */
  private File repository() {
    for (File folder = rootFolder; folder != null; folder = folder.getParentFile()) {
      if (new File(folder, ".git").exists()) return folder;
    }
    return rootFolder;
  }

  /** With forward slashes. A file on another Windows drive keeps its own path. */
  static String relative(File folder, File file) {
    if (file == null) return null;
    Path from = folder.toPath();
    Path to = file.toPath();
    return (from.getRoot().equals(to.getRoot()) ? from.relativize(to) : to)
      .toString()
      .replace(File.separatorChar, '/');
  }
}
