package apache.legacy.detect.relocation;

import java.io.File;
import java.util.List;
import org.gradle.api.Action;
import org.gradle.api.Task;

/** For the app's own Java resources, once Android's plugin has gathered them. */
public final class RelocateResources implements Action<Task> {

  private final List<String> packages;

  public RelocateResources(List<String> packages) {
    this.packages = packages;
  }

  @Override
  public void execute(Task gatherer) {
    for (File folder : gatherer.getOutputs().getFiles())
      if (folder.isDirectory()) new Relocator(packages).relocate(folder, () -> folder);
  }
}
