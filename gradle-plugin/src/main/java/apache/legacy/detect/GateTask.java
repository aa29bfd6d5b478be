package apache.legacy.detect;

import org.gradle.api.DefaultTask;
import org.gradle.api.GradleException;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/** Prints a stored result and fails the build on it. It has no outputs, so it runs even when the scan does not. */
@DisableCachingByDefault(because = "It only prints and fails")
public class GateTask extends DefaultTask {

  private ScanResult result;
  private String refusal;

  void show(ScanResult result) {
    this.result = result;
  }

  void refuse(String reason) {
    refusal = reason;
  }

  @TaskAction
  public void gate() {
    if (refusal != null) throw new GradleException(refusal);
    if (result == null) return;
    boolean hasFailed = result.hasFailed();
    result.print(getLogger(), hasFailed);
    if (hasFailed) {
      throw new GradleException(
        "The check for the legacy Apache library failed. See the findings above, or " + result.page()
      );
    }
    getLogger().lifecycle("Report: {}", result.page());
  }
}
