package apache.legacy.detect;

import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import org.gradle.api.DefaultTask;
import org.gradle.api.file.RegularFile;
import org.gradle.api.provider.Provider;
import org.gradle.api.tasks.Input;
import org.gradle.api.tasks.OutputFile;
import org.gradle.api.tasks.TaskAction;
import org.gradle.work.DisableCachingByDefault;

/** Tells an app's dynamic features whether this build checks the app. No project may look at another's tasks. */
@DisableCachingByDefault(because = "It writes one word")
public class AnnounceTask extends DefaultTask {

  private Provider<Boolean> isChecked;
  private Provider<RegularFile> announcement;

  void announce(Provider<Boolean> isChecked, Provider<RegularFile> announcement) {
    this.isChecked = isChecked;
    this.announcement = announcement;
  }

  static boolean saysChecked(File announcement) {
    return Boolean.parseBoolean(ScanResult.read(announcement));
  }

  @Input
  public String getWord() {
    return isChecked.get().toString();
  }

  @OutputFile
  public File getAnnouncement() {
    return announcement.get().getAsFile();
  }

  @TaskAction
  public void write() throws IOException {
    Files.write(getAnnouncement().toPath(), getWord().getBytes(StandardCharsets.UTF_8));
  }
}
