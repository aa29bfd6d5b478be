package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;

import groovy.json.JsonException;
import groovy.json.JsonSlurper;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.file.RegularFile;
import org.gradle.api.provider.Provider;

/** What fixApacheLegacy has recorded for a module. src/fix/relocations-file.ts writes it. */
final class RelocationsFile {

  static final String NAME = "apache-legacy-relocations.json";

  final List<String> packages;
  final List<String> keepRules;

  private RelocationsFile(Map<?, ?> json) {
    if (!Integer.valueOf(1).equals(json.get("relocationsVersion"))) throw new JsonException(
      "relocationsVersion is not 1. A newer release may have written the file"
    );
    packages = textsOf(json, "packages", "\\w+(\\.\\w+)+");
    keepRules = textsOf(json, "keepRules", "-.*");
  }

  /** Null if the module has none. It is read through a provider, so that the configuration cache notices a change. */
  static RelocationsFile of(Project project) {
    RegularFile file = project.getLayout().getProjectDirectory().file(NAME);
    Object text = (
      (Provider<?>) call(call(project.getProviders(), "fileContents", file), "getAsText")
    ).getOrNull();
    try {
      Object json = text == null ? null : new JsonSlurper().parseText(text.toString().replace("\uFEFF", ""));
      if (text != null && !(json instanceof Map)) throw new JsonException("it holds no JSON object");
      return text == null ? null : new RelocationsFile((Map<?, ?>) json);
    } catch (JsonException | IllegalArgumentException failure) {
      throw new GradleException(
        file.getAsFile() + ": " + failure.getMessage() + "\nDelete it, and run fixApacheLegacy again."
      );
    }
  }

  private static List<String> textsOf(Map<?, ?> json, String key, String pattern) {
    if (!(json.get(key) instanceof List)) throw new JsonException(key + " is not a list");
    List<String> texts = new ArrayList<>();
    for (Object item : (List<?>) json.get(key)) {
      if (!String.valueOf(item).matches(pattern)) throw new JsonException(key + " cannot hold " + item);
      texts.add(item.toString());
    }
    return texts;
  }
}
