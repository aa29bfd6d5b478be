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

@DisableCachingByDefault(because = "It writes a few words")
public class WriteTextTask extends DefaultTask {

  private Provider<String> text;
  private Provider<RegularFile> file;

  void write(Provider<String> text, Provider<RegularFile> file) {
    this.text = text;
    this.file = file;
  }

  RegularFile output() {
    return file.get();
  }

  @Input
  public String getText() {
    return text.get();
  }

  @OutputFile
  public File getFile() {
    return output().getAsFile();
  }

  @TaskAction
  public void run() throws IOException {
    Files.write(getFile().toPath(), getText().getBytes(StandardCharsets.UTF_8));
  }
}
