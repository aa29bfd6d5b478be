package apache.legacy.detect;

import java.io.File;
import org.gradle.api.GradleException;
import org.gradle.api.tasks.Optional;
import org.gradle.api.tasks.OutputFile;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/** Writes everything that a scan finds to the baseline. */
@DisableCachingByDefault(because = "Its output is a source file")
public class UpdateBaselineTask extends WorkerTask {

  @Optional
  @OutputFile
  public File getBaselineFile() {
    return baseline();
  }

  @TaskAction
  public void update() {
    if (baseline() == null) {
      throw new GradleException(
        "Name the baseline first: apacheLegacy { baseline = file(\"apache-legacy-baseline.json\") }"
      );
    }
    JsonObject outputs = new JsonObject().put("updateBaseline", true);
    String complaints = runWorker(outputs, new File(getTemporaryDir(), "outcome.txt"));
    if (!complaints.isEmpty()) throw new GradleException(complaints);
    getLogger().lifecycle("Wrote {}", baseline());
  }
}
