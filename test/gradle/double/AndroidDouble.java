package agp;

import com.android.build.api.variant.*;
import java.util.*;
import org.gradle.api.*;
import org.gradle.api.artifacts.Configuration;
import org.gradle.api.attributes.Attribute;

/** Stands in for a current Android plugin, which is not on Maven Central. It is the androidComponents extension too. */
public class AndroidDouble implements Plugin<Project>, AndroidComponentsExtension<Variant> {

  static final Attribute<String> ARTIFACT_TYPE = Attribute.of("artifactType", String.class);

  /** Project paths, as in the real android.dynamicFeatures. */
  public final List<String> dynamicFeatures = new ArrayList<>();

  private final List<Action<Variant>> listeners = new ArrayList<>();

  public static class Application extends AndroidDouble {}

  public static class Library extends AndroidDouble {}

  public static class Feature extends AndroidDouble {}

  public static class Multiplatform extends AndroidDouble {}

  @Override
  public void apply(Project project) {
    project.getPluginManager().apply("java-base");
    project.getExtensions().add("androidComponents", this);
    for (String name : List.of("implementation", "debugImplementation", "releaseImplementation")) {
      Configuration declared = project.getConfigurations().create(name);
      declared.setCanBeConsumed(false);
      declared.setCanBeResolved(false);
    }
    Unpack.register(project);
    project.afterEvaluate(evaluated -> {
      for (String name : List.of("debug", "release")) {
        Variant variant = new VariantDouble(project, name, dynamicFeatures);
        listeners.forEach(listener -> listener.execute(variant));
      }
    });
  }

  @Override
  public VariantSelector selector() {
    return new VariantSelector() {
      @Override
      public VariantSelector all() {
        return this;
      }
    };
  }

  @Override
  public void onVariants(VariantSelector selector, Action<Variant> listener) {
    listeners.add(listener);
  }
}
