package apache.legacy.detect;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.gradle.api.Action;
import org.gradle.api.Project;
import org.gradle.api.file.RegularFileProperty;
import org.gradle.api.provider.Property;

/** The {@code apacheLegacy} block. The worker checks the values, as it does the command line's. */
public class ApacheLegacyExtension {

  private final Property<String> failOn;
  private final Property<String> format;
  private final Property<Boolean> verbose;
  private final RegularFileProperty baseline;
  private final RegularFileProperty config;
  private final RegularFileProperty manifest;
  private final Property<Integer> minSdk;
  private final Property<Integer> targetSdk;
  private final Property<Integer> jobs;
  private final Property<Boolean> cache;
  private final Property<Boolean> assumeReachable;
  private final Property<String> nodeExecutable;
  private final Property<Boolean> downloadNode;
  private final Property<String> nodeArchive;
  private final Map<String, String> rules = new TreeMap<>();
  private final List<String> checks = new ArrayList<>();
  private final List<Ignore> ignores = new ArrayList<>();

  public ApacheLegacyExtension(Project project) {
    failOn = GradleCompat.property(project, String.class, null);
    format = GradleCompat.property(project, String.class, "text");
    verbose = GradleCompat.property(project, Boolean.class, false);
    baseline = GradleCompat.fileProperty(project);
    config = GradleCompat.fileProperty(project);
    manifest = GradleCompat.fileProperty(project);
    minSdk = GradleCompat.property(project, Integer.class, null);
    targetSdk = GradleCompat.property(project, Integer.class, null);
    jobs = GradleCompat.property(project, Integer.class, null);
    cache = GradleCompat.property(project, Boolean.class, true);
    assumeReachable = GradleCompat.property(project, Boolean.class, null);
    nodeExecutable = GradleCompat.fromGradleProperty(project, "apacheLegacy.nodeExecutable");
    String download = GradleCompat.fromGradleProperty(project, "apacheLegacy.downloadNode").getOrNull();
    downloadNode = GradleCompat.property(project, Boolean.class, Boolean.parseBoolean(download));
    nodeArchive = GradleCompat.fromGradleProperty(project, "apacheLegacy.nodeArchive");
  }

  /** The lowest severity that fails the build: error, warning, note or never. */
  public Property<String> getFailOn() {
    return failOn;
  }

  /** What the build log shows: text, or javassist for the original plugin's log. */
  public Property<String> getFormat() {
    return format;
  }

  /** Lists every artifact and reference in the build log. */
  public Property<Boolean> getVerbose() {
    return verbose;
  }

  /** The known references. Each Android variant has its own file, with its name added to this one's. */
  public RegularFileProperty getBaseline() {
    return baseline;
  }

  /** A config file to take rules, ignore and failOn from. */
  public RegularFileProperty getConfig() {
    return config;
  }

  /** The manifest to judge the code by. An Android application needs none. */
  public RegularFileProperty getManifest() {
    return manifest;
  }

  /** Wins over the manifest. */
  public Property<Integer> getMinSdk() {
    return minSdk;
  }

  /** Wins over the manifest. */
  public Property<Integer> getTargetSdk() {
    return targetSdk;
  }

  /** Counts all code as running, even where no call to it is found. */
  public Property<Boolean> getAssumeReachable() {
    return assumeReachable;
  }

  /** What to check: apache, json, xml, java, or all. The first three unless set. */
  public List<String> getChecks() {
    return checks;
  }

  public void setChecks(List<String> names) {
    checks(names.toArray(new String[0]));
  }

  public void checks(String... names) {
    checks.clear();
    checks.addAll(Arrays.asList(names));
  }

  /** The most threads to use. */
  public Property<Integer> getJobs() {
    return jobs;
  }

  /** False turns off the worker's cache of facts about each dependency. */
  public Property<Boolean> getCache() {
    return cache;
  }

  /** The path of Node 20 or later, for when the plugin does not find it. */
  public Property<String> getNodeExecutable() {
    return nodeExecutable;
  }

  /** Where no Node is found, gets one from the build's repositories. */
  public Property<Boolean> getDownloadNode() {
    return downloadNode;
  }

  /** The address or path of the jar that {@code downloadNode} gets, where the repositories lack it or its POMs. */
  public Property<String> getNodeArchive() {
    return nodeArchive;
  }

  /** By rule id: error, warning, note or off. */
  public Map<String, String> getRules() {
    return rules;
  }

  /** Leaves out what matches every key that the block sets. */
  public void ignore(Action<? super Ignore> configuration) {
    Ignore ignore = new Ignore();
    configuration.execute(ignore);
    ignores.add(ignore);
  }

  List<Ignore> ignores() {
    return ignores;
  }
}
