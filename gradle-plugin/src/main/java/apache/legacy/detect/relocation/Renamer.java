package apache.legacy.detect.relocation;

import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.commons.ClassRemapper;
import org.objectweb.asm.commons.Remapper;

/** Puts "shaded." in front of the names in some packages. Only a name that starts with one changes, so a second pass changes nothing. */
final class Renamer extends Remapper {

  private static final String PREFIX = "shaded";
  private static final Pattern WILDCARD_NAME = Pattern.compile("(?<![\\w.$])(\\w+\\.[\\w.]+)\\*");

  private final List<String> packages;
  private final Pattern anywhere;
  private final Pattern asPath;
  private final Pattern asWord;
  private final Pattern inDescriptor;

  Renamer(List<String> packages) {
    this.packages = packages;
    // org.apache.http.legacy is no package, but the name of Android's library.
    String dotted =
      "(?:" +
      packages
        .stream()
        .map(it -> it.replace(".", "\\."))
        .collect(Collectors.joining("|")) +
      ")(?![\\w$]|.legacy\\b)";
    String slashed = dotted.replace("\\.", "/");
    anywhere = Pattern.compile(dotted + "|" + slashed);
    asPath = Pattern.compile("^(/|META-INF/versions/\\d+/)?(?=" + slashed + ")");
    asWord = Pattern.compile("(?<![\\w.$])(?=" + dotted + ")");
    inDescriptor = Pattern.compile("(?<=L)(?=" + slashed + "/[\\w$/]+[;<])");
  }

  /** For a class's internal name, and for the path of a resource. */
  @Override
  public String map(String path) {
    return asPath.matcher(path).replaceFirst("$1" + PREFIX + "/");
  }

  /** Kotlin's metadata has descriptors in strings. */
  @Override
  public Object mapValue(Object value) {
    if (!(value instanceof String)) return super.mapValue(value);
    String text = (String) value;
    return asWord.matcher(text).lookingAt()
      ? PREFIX + "." + text
      : inDescriptor.matcher(map(text)).replaceAll(PREFIX + "/");
  }

  boolean occursIn(String text) {
    return anywhere.matcher(text).find();
  }

  String inText(String text) {
    return asWord.matcher(text).replaceAll(PREFIX + ".");
  }

  /** A rule about a wider package, such as org.apache.**, must go on holding for the rest of that. */
  String inKeepRules(String rules) {
    StringBuffer copy = new StringBuffer();
    Matcher name = WILDCARD_NAME.matcher(inText(rules));
    while (name.find())
      name.appendReplacement(
        copy,
        packages.stream().anyMatch(it -> it.startsWith(name.group(1))) ? PREFIX + ".$0" : "$0"
      );
    String renamed = name.appendTail(copy).toString();
    return renamed.equals(rules) || rules.contains(" " + PREFIX + ".") ? rules : rules + "\n" + renamed;
  }

  ClassVisitor visitor(ClassVisitor next) {
    return new ClassRemapper(next, this);
  }

  byte[] inClass(byte[] bytes) {
    ClassWriter writer = new ClassWriter(0);
    new ClassReader(bytes).accept(visitor(writer), 0);
    return writer.toByteArray();
  }
}
