package apache.legacy.detect;

import static apache.legacy.detect.Reflection.call;
import static apache.legacy.detect.Reflection.callStatic;
import static apache.legacy.detect.Reflection.has;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.gradle.api.GradleException;
import org.gradle.api.Project;
import org.gradle.api.file.FileCollection;
import org.gradle.api.tasks.Classpath;
import org.gradle.api.tasks.Input;

/** Which Java APIs a variant's build makes work on devices that lack them, on the way from class files to dex. */
public final class Dexing {

  private final Class<?> backportList;
  private final String r8Version;
  private final int minSdk;
  private final FileCollection desugaring;

  private Dexing(Project project, Object variant, Class<?> backportList, Class<?> version) {
    this.backportList = backportList;
    r8Version = (String) callStatic(version, "getVersionString");
    minSdk = (Integer) call(
      call(variant, has(variant, "getMinSdk") ? "getMinSdk" : "getMinSdkVersion"),
      "getApiLevel"
    );
    Object options = call(project.getExtensions().getByName("android"), "getCompileOptions");
    desugaring = (Boolean) call(options, "isCoreLibraryDesugaringEnabled")
      ? project.files(project.getConfigurations().getByName("coreLibraryDesugaring"))
      : project.files();
  }

  /** Null if the Android plugin does not show its R8. */
  static Dexing of(Project project, Object variant) {
    Class<?> backportList = AndroidWiring.load(project, "com.android.tools.r8.BackportedMethodList");
    Class<?> version = AndroidWiring.load(project, "com.android.tools.r8.Version");
    return backportList == null || version == null
      ? null
      : new Dexing(project, variant, backportList, version);
  }

  @Input
  public String getR8Version() {
    return r8Version;
  }

  @Input
  public int getMinSdk() {
    return minSdk;
  }

  /** Empty unless core library desugaring is on. */
  @Classpath
  public FileCollection getDesugaring() {
    return desugaring;
  }

  JsonObject toJson(File temporaryFolder) {
    return new JsonObject()
      .put("backports", backports(temporaryFolder))
      .put("desugaring", desugaring.getFiles());
  }

  private List<String> backports(File temporaryFolder) {
    File list = new File(temporaryFolder, "backports.txt");
    String[] arguments = { "--min-api", String.valueOf(minSdk), "--output", list.getPath() };
    callStatic(backportList, "run", (Object) arguments);
    try {
      return Files.readAllLines(list.toPath());
    } catch (IOException failure) {
      throw new GradleException("Could not read R8's list of backports, " + list, failure);
    }
  }
}
