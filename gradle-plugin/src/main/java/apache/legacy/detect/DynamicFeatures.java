package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;

import org.gradle.api.Action;
import org.gradle.api.Project;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.artifacts.ConfigurationContainer;
import org.gradle.api.attributes.Attribute;
import org.gradle.api.provider.Provider;

/** Links an app and its dynamic features through configurations, as Isolated Projects demands. */
final class DynamicFeatures {

  static final String BASE_MANIFEST = "apache-legacy-base-manifest";

  private DynamicFeatures() {}

  /** Lets a feature, which depends on its app, ask for the app's merged manifest. */
  static void publishManifest(Project app, String variant, Provider<?> manifest) {
    Action<Configuration> publish = configuration -> {
      if (!configuration.getName().equals(variant + "RuntimeElements")) return;
      configuration
        .getOutgoing()
        .getVariants()
        .create(BASE_MANIFEST, it -> it.artifact(manifest, file -> file.setType(BASE_MANIFEST)));
    };
    call(app.getConfigurations(), "configureEach", publish);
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
