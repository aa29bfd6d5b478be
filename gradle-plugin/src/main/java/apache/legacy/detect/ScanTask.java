package apache.legacy.detect;

import java.io.File;
import java.util.Collections;
import java.util.List;
import org.gradle.api.GradleException;
import org.gradle.api.tasks.CacheableTask;
import org.gradle.api.tasks.InputFiles;
import org.gradle.api.tasks.OutputDirectory;
import org.gradle.api.tasks.PathSensitive;
import org.gradle.api.tasks.PathSensitivity;
import org.gradle.api.tasks.TaskAction;

/** Scans and stores the result. Findings do not fail it, or Gradle would not cache it; {@link GateTask} does that. */
@CacheableTask
public class ScanTask extends WorkerTask {

  private ScanResult result;

  @Override
  void prepare(ApacheLegacyExtension settings, String variant) {
    super.prepare(settings, variant);
    result = new ScanResult(getProject(), variant);
    dependsOn(getProject().files(ifPresent(settings.getBaseline())));
  }

  /** A list, so that the worker is the one to report an absent baseline. It says how to create one. */
  @InputFiles
  @PathSensitive(PathSensitivity.NONE)
  public List<File> getBaselineFiles() {
    return baseline() == null ? Collections.emptyList() : Collections.singletonList(baseline());
  }

  @OutputDirectory
  public File getReportFolder() {
    return result.reportFolder();
  }

  @OutputDirectory
  public File getResultFolder() {
    return result.resultFolder();
  }

  @TaskAction
  public void scan() {
    result.clear();
    JsonObject folders = new JsonObject()
      .put("reports", result.reportFolder())
      .put("results", result.resultFolder());
    String complaints = runWorker(folders, result.outcome());
    if (complaints.isEmpty()) return;
    result.print(getLogger(), true);
    throw new GradleException(complaints);
  }
}
