package apache.legacy.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import org.gradle.api.GradleException;

/** Runs the scanner that ships in the plugin's jar. */
final class Worker {

  private static final int INCOMPLETE = 2;
  private static final String COMPLAINT = "detect-apache-legacy: ";

  private final File node;
  private final Path folder;

  Worker(File node, File scratchFolder) {
    this.node = node;
    this.folder = scratchFolder.toPath();
  }

  /**
   * @param outcome the last file that the worker writes
   * @return what kept the scan from being complete, or nothing
   */
  String run(JsonObject request, File outcome) {
    try {
      unpackScanner();
      // In a file, because a classpath overflows a command line.
      Files.write(folder.resolve("request.json"), request.toString().getBytes(UTF_8));
      Files.deleteIfExists(outcome.toPath());
      File output = folder.resolve("output.txt").toFile();
      int code = waitFor(
        new ProcessBuilder(node.getPath(), "cli.cjs", "--request", "request.json")
          .directory(folder.toFile())
          .redirectErrorStream(true)
          .redirectOutput(output)
          .start()
      );
      String said = new String(Files.readAllBytes(output.toPath()), UTF_8).replace(COMPLAINT, "").trim();

      if (code == INCOMPLETE && !said.isEmpty()) return said;
      // Node's code for a crash is that of a finding too, so only the file tells a verdict.
      if (outcome.isFile()) return "";
      throw new GradleException(
        ("The scanner died with exit code " + code + ", under " + node + ".\n" + said).trim()
      );
    } catch (IOException failure) {
      throw new GradleException(
        "Could not run the scanner with " + node + ": " + failure.getMessage(),
        failure
      );
    }
  }

  private void unpackScanner() throws IOException {
    try (ZipInputStream zip = new ZipInputStream(Worker.class.getResourceAsStream("worker.zip"))) {
      for (ZipEntry entry; (entry = zip.getNextEntry()) != null; ) {
        Files.copy(zip, folder.resolve(entry.getName()), StandardCopyOption.REPLACE_EXISTING);
      }
    }
  }

  /** Gradle cancels a build by interrupting it, or by stopping the daemon. Neither may leave the process behind. */
  private static int waitFor(Process process) {
    Thread stop = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(stop);
    try {
      return process.waitFor();
    } catch (InterruptedException cancelled) {
      Thread.currentThread().interrupt();
      throw new GradleException("The scan was cancelled.");
    } finally {
      process.destroyForcibly();
      try {
        Runtime.getRuntime().removeShutdownHook(stop);
      } catch (IllegalStateException shuttingDown) {
        // The hook is running already.
      }
    }
  }
}
