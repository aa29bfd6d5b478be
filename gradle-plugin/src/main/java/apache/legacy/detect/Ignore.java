package apache.legacy.detect;

/** One {@code ignore} block. In {@code artifact} and {@code className}, * stands for any text. */
public class Ignore {

  private String artifact;
  private String className;
  private String rule;
  private String through;
  private String reason;

  public String getArtifact() {
    return artifact;
  }

  /** Coordinates, with or without the version, a project's path or a file's name. */
  public void setArtifact(String artifact) {
    this.artifact = artifact;
  }

  public String getClassName() {
    return className;
  }

  /** The referring class, or the one referred to. */
  public void setClassName(String className) {
    this.className = className;
  }

  public String getRule() {
    return rule;
  }

  public void setRule(String rule) {
    this.rule = rule;
  }

  public String getThrough() {
    return through;
  }

  /** A class, or a method after its class, that never runs. Only the ways through it are left out. */
  public void setThrough(String through) {
    this.through = through;
  }

  public String getReason() {
    return reason;
  }

  /** Why this is safe to leave out. Required. */
  public void setReason(String reason) {
    this.reason = reason;
  }

  JsonObject toJson() {
    return new JsonObject()
      .put("artifact", artifact)
      .put("class", className)
      .put("rule", rule)
      .put("through", through)
      .put("reason", reason);
  }
}
