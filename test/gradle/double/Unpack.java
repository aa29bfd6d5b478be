package agp;

import java.io.*;
import java.nio.file.Files;
import java.util.Map;
import java.util.zip.ZipFile;
import org.gradle.api.Project;
import org.gradle.api.artifacts.transform.*;
import org.gradle.api.file.FileSystemLocation;
import org.gradle.api.provider.*;
import org.gradle.api.tasks.Input;

/** Takes one entry out of an AAR, or passes a jar on as it is. */
public abstract class Unpack implements TransformAction<Unpack.Parameters> {

  public interface Parameters extends TransformParameters {
    @Input
    Property<String> getEntry();
  }

  static void register(Project project) {
    register(project, "jar", "android-classes-jar", "");
    Map.of(
      "android-classes-jar",
      "classes.jar",
      "android-manifest",
      "AndroidManifest.xml",
      "android-consumer-proguard-rules",
      "proguard.txt"
    ).forEach((type, entry) -> register(project, "aar", type, entry));
  }

  private static void register(Project project, String from, String to, String entry) {
    project.getDependencies().registerTransform(Unpack.class, transform -> {
      transform.getFrom().attribute(AndroidDouble.ARTIFACT_TYPE, from);
      transform.getTo().attribute(AndroidDouble.ARTIFACT_TYPE, to);
      transform.getParameters().getEntry().set(entry);
    });
  }

  @InputArtifact
  public abstract Provider<FileSystemLocation> getArchive();

  @Override
  public void transform(TransformOutputs outputs) {
    String entry = getParameters().getEntry().get();
    if (entry.isEmpty()) {
      outputs.file(getArchive());
      return;
    }
    try (ZipFile aar = new ZipFile(getArchive().get().getAsFile())) {
      if (aar.getEntry(entry) != null) Files.copy(
        aar.getInputStream(aar.getEntry(entry)),
        outputs.file(entry).toPath()
      );
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
