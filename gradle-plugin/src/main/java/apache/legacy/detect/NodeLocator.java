package apache.legacy.detect;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gradle.api.GradleException;

/** Finds a Node that is new enough. A daemon that an IDE started often lacks the shell's PATH. */
final class NodeLocator {

  private static final int OLDEST_MAJOR = 20;
  private static final Pattern VERSION = Pattern.compile("v(\\d{1,4})\\.\\d+\\.\\d+.*");
  private static final Pattern VARIABLE = Pattern.compile("\\$(\\w+)(.*)");
  private static final String ADVICE =
    " To let the build fetch one, add apacheLegacy.downloadNode=true to gradle.properties. Or install Node " +
    OLDEST_MAJOR +
    " or later, or give its path as apacheLegacy.nodeExecutable=/path/to/node in ~/.gradle/gradle.properties.";

  /** A leading $NAME is an environment variable, and * is each version that a version manager keeps. */
  private static final List<String> USUAL_FOLDERS = Arrays.asList(
    "$HOME/.volta/bin",
    "$NVM_DIR/versions/node/*/bin",
    "$HOME/.nvm/versions/node/*/bin",
    "$HOME/.local/share/fnm/aliases/default/bin",
    "$HOME/Library/Application Support/fnm/aliases/default/bin",
    "$HOME/.local/share/mise/installs/node/*/bin",
    "$HOME/.asdf/installs/nodejs/*/bin",
    "$HOME/.nodenv/versions/*/bin",
    "$ProgramFiles/nodejs",
    "$NVM_SYMLINK",
    "$LOCALAPPDATA/Volta/bin",
    "$APPDATA/fnm/aliases/default",
    "$USERPROFILE/scoop/apps/nodejs/current",
    "$USERPROFILE/scoop/apps/nodejs-lts/current",
    "/opt/homebrew/bin",
    "/opt/local/bin",
    "/home/linuxbrew/.linuxbrew/bin",
    "/usr/local/bin",
    "/usr/bin",
    "/snap/bin"
  );

  private final File projectFolder;
  private final List<String> usualFolders;
  private final List<String> rejections = new ArrayList<>();

  NodeLocator(File projectFolder) {
    this(projectFolder, USUAL_FOLDERS);
  }

  NodeLocator(File projectFolder, List<String> usualFolders) {
    this.projectFolder = projectFolder;
    this.usualFolders = usualFolders;
  }

  /** Null if there is none. {@code configured} is a path, a command's name, or null to look for "node". */
  File find(String configured, Function<File, String> versionOf) {
    for (File candidate : candidates(configured == null ? "node" : configured)) {
      String version = candidate.canExecute() ? versionOf.apply(candidate) : "";
      Matcher major = VERSION.matcher(version);
      if (major.matches() && Integer.parseInt(major.group(1)) >= OLDEST_MAJOR) return candidate;
      rejections.add(
        candidate + (major.matches() ? " is " + version + ", which is too old." : " does not run as Node.")
      );
    }
    return null;
  }

  /** Why {@link #find} found none. */
  String complaint(String configured) {
    if (!rejections.isEmpty()) return String.join(" ", rejections) + ADVICE;
    if (configured != null) return (
      "nodeExecutable is " + configured + ", and there is no such file." + ADVICE
    );
    return "Node is not on the Gradle daemon's PATH, nor in the usual places." + ADVICE;
  }

  private Set<File> candidates(String command) {
    List<File> places = new ArrayList<>();
    if (command.contains("/") || command.contains(File.separator)) {
      places.add(projectFolder.toPath().resolve(command).toFile());
    } else {
      for (File folder : folders()) places.add(new File(folder, command));
    }
    Set<File> found = new LinkedHashSet<>();
    for (File place : places) {
      for (File file : Arrays.asList(new File(place + ".exe"), place)) if (file.isFile()) found.add(file);
    }
    return found;
  }

  private List<File> folders() {
    List<File> folders = new ArrayList<>();
    for (String entry : variable("PATH").split(File.pathSeparator))
      folders.add(new File(entry.replace("\"", "")));
    for (String pattern : usualFolders) folders.addAll(expand(pattern));
    folders.removeIf(folder -> !folder.isAbsolute());
    return folders;
  }

  private List<File> expand(String pattern) {
    Matcher variable = VARIABLE.matcher(pattern);
    String base = variable.matches() ? variable(variable.group(1)) : "";
    if (variable.matches() && base.isEmpty()) return Collections.emptyList();
    String[] parts = (variable.matches() ? variable.group(2) : pattern).split("/\\*/");
    File folder = new File(base + parts[0]);
    if (parts.length == 1) return Collections.singletonList(folder);

    List<File> versions = new ArrayList<>();
    File[] children = folder.listFiles();
    for (File child : children == null ? new File[0] : children) versions.add(new File(child, parts[1]));
    versions.sort(Collections.reverseOrder());
    return versions;
  }

  private static String variable(String name) {
    return Objects.toString(System.getenv(name), "");
  }

  /** Empty for a program that does not answer. */
  static String versionOf(File node) {
    Process process = null;
    try {
      process = new ProcessBuilder(node.getPath(), "--version").start();
      process.getOutputStream().close();
      if (!process.waitFor(30, TimeUnit.SECONDS)) return "";
      String line = new BufferedReader(new InputStreamReader(process.getInputStream(), UTF_8)).readLine();
      return line == null ? "" : line.trim();
    } catch (IOException failure) {
      return "";
    } catch (InterruptedException cancelled) {
      Thread.currentThread().interrupt();
      throw new GradleException("The scan was cancelled.");
    } finally {
      if (process != null) process.destroyForcibly();
    }
  }
}
