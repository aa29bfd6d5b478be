package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;
import static apache.legacy.detect.Reflection.has;

import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import org.gradle.api.Action;
import org.gradle.api.NamedDomainObjectContainer;
import org.gradle.api.Project;
import org.gradle.api.Task;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.ConfigurationContainer;
import org.gradle.api.artifacts.ConfigurationVariant;
import org.gradle.api.attributes.Attribute;
import org.gradle.api.file.FileCollection;
import org.gradle.api.file.RegularFile;
import org.gradle.api.provider.Provider;
import org.gradle.api.specs.Spec;

/** Links an app and its dynamic features through configurations, as Isolated Projects demands. */
final class DynamicFeatures {

  static final String BASE_MANIFEST = "apache-legacy-base-manifest";
  private static final String ANNOUNCEMENT = "apache-legacy-announcement";

  private DynamicFeatures() {}

  /** Lets a feature, which depends on its app, ask for the app's merged manifest and whether this build checks the app. */
  static void publish(Project app, String variant, Provider<?> manifest) {
    String name = "announceApacheLegacy" + PluginTasks.suffixOf(variant);
    Provider<RegularFile> announcement = app
      .getLayout()
      .getBuildDirectory()
      .file("intermediates/" + name + ".txt");
    String gate = PluginTasks.DETECT + PluginTasks.suffixOf(variant);
    GradleCompat.register(app, name, AnnounceTask.class, task ->
      task.announce(PluginTasks.isInBuild(app, gate), announcement)
    );
    Action<Configuration> publish = configuration -> {
      if (!configuration.getName().equals(variant + "RuntimeElements")) return;
      NamedDomainObjectContainer<ConfigurationVariant> variants = configuration.getOutgoing().getVariants();
      variants.create(BASE_MANIFEST).artifact(manifest, file -> file.setType(BASE_MANIFEST));
      variants.create(ANNOUNCEMENT).artifact(announcement, file -> {
        file.setType(ANNOUNCEMENT);
        file.builtBy(name);
      });
    };
    call(app.getConfigurations(), "configureEach", publish);
  }

  /** A feature's check is skipped in a build that checks its app, unless the feature has stricter settings. */
  static void leaveToApp(
    Project feature,
    String variant,
    Configuration runtime,
    ApacheLegacyExtension settings
  ) {
    boolean isStricter =
      settings.getFailOn().isPresent() ||
      settings.getAssumeReachable().isPresent() ||
      settings.getConfig().isPresent() ||
      !settings.getChecks().isEmpty() ||
      !settings.getRules().isEmpty();
    if (isStricter) return;
    FileCollection announcement = Dependencies.view(runtime, ANNOUNCEMENT).getArtifactFiles();
    for (String name : Arrays.asList(PluginTasks.SCAN, PluginTasks.DETECT)) {
      GradleCompat.configure(feature, name + PluginTasks.suffixOf(variant), Task.class, task ->
        task.dependsOn(announcement).onlyIf(new AppIsUnchecked(announcement))
      );
    }
  }

  /** A class, because the configuration cache of Gradle 7 cannot store a lambda. */
  private static final class AppIsUnchecked implements Spec<Task> {

    private final FileCollection announcement;

    AppIsUnchecked(FileCollection announcement) {
      this.announcement = announcement;
    }

    @Override
    public boolean isSatisfiedBy(Task task) {
      return announcement.getFiles().stream().noneMatch(AnnounceTask::saysChecked);
    }
  }

  static Collection<?> pathsOf(Project app) {
    Object android = app.getExtensions().findByName("android");
    return android != null && has(android, "getDynamicFeatures")
      ? (Collection<?>) call(android, "getDynamicFeatures")
      : Collections.emptyList();
  }

  /**
   * The app's features and all that they need, or null if it has none. The Android plugin's own link to them
   * yields one merged jar for each, in which the SDKs have lost their names.
   */
  static Configuration classpath(Project app, String variant, Configuration runtime) {
    ConfigurationContainer all = app.getConfigurations();
    Configuration link = all.findByName(variant + "ReverseMetadataValues");
    String name = variant + "ApacheLegacyFeatures";
    if (link == null || all.findByName(name) != null) return all.findByName(name);
    Configuration features = all.create(name).extendsFrom(link);
    features.setCanBeConsumed(false);
    for (Attribute<?> key : runtime.getAttributes().keySet()) copy(key, runtime, features);
    return features;
  }

  private static <T> void copy(Attribute<T> key, Configuration from, Configuration to) {
    to.getAttributes().attribute(key, from.getAttributes().getAttribute(key));
  }
}
