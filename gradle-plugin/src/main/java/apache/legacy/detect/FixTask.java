package apache.legacy.detect;

import java.io.File;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/** Carries out the plans that the variants' scans have left. */
@DisableCachingByDefault(because = "It changes source files")
public class FixTask extends WorkerTask {

  private final List<ScanResult> results = new ArrayList<>();
  private final List<ScanResult> resultsOfBuiltApps = new ArrayList<>();
  private final List<File> modules = new ArrayList<>();
  private File manifest;
  private String obstacle;

  /** A dynamic feature builds its own code, so it needs the plugin and a copy of the file. */
  void prepareFor(Project app, ApacheLegacyExtension settings) {
    prepare(settings, "");
    manifest = AndroidWiring.sourceManifestOf(app);
    obstacle = RelocationWiring.obstacleIn(app);
    modules.add(app.getProjectDir());
    for (Object path : DynamicFeatures.pathsOf(app)) {
      Project feature = app.evaluationDependsOn(path.toString());
      modules.add(feature.getProjectDir());
      if (obstacle == null && feature.getExtensions().findByName("apacheLegacy") == null) obstacle =
        "that takes apache.legacy.detect in " + path + " too";
    }
  }

  /** Only the scan of a built app sees what R8 has broken. It is not run for this, because the build may fail until the fix. */
  void addVariant(String variant) {
    dependsOn(PluginTasks.SCAN + PluginTasks.suffixOf(variant));
    results.add(new ScanResult(getProject(), variant));
    for (String kind : new String[] { "Apk", "Bundle" })
      resultsOfBuiltApps.add(new ScanResult(getProject(), variant + kind));
  }

  @TaskAction
  public void fix() {
    File outcome = new File(getTemporaryDir(), "outcome.txt");
    File log = new File(getTemporaryDir(), "log.txt");
    JsonObject fix = new JsonObject()
      .put("reports", reportsOf(results))
      .put("reportsOfBuiltApps", reportsOf(resultsOfBuiltApps))
      .put("manifest", manifest)
      .put("modules", modules)
      .put("obstacle", obstacle)
      .put("log", log);
    String complaints = runWorker(new JsonObject().put("fix", fix), outcome);
    if (!complaints.isEmpty()) throw new GradleException(complaints);
    getLogger().quiet(ScanResult.read(log));
    if (!ScanResult.read(outcome).equals("passed")) throw new GradleException(
      "Some of the plan is left for you to do. See above."
    );
  }

  private static List<File> reportsOf(List<ScanResult> results) {
    return results
      .stream()
      .map(it -> new File(it.reportFolder(), "report.json"))
      .collect(Collectors.toList());
  }
}
