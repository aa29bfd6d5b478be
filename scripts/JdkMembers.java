import java.lang.reflect.Member;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Prints src/platform/tables/jdk-members.tsv. Run it from the repository's root, on the newest JDK at hand. */
public class JdkMembers {

  /** JDK types that SDKs often extend. For a type that is not listed, any public method may be a callback. */
  private static final String COMMON = """
  java.io: ByteArrayOutputStream Closeable Externalizable FilterInputStream FilterOutputStream Flushable Reader Writer
  java.lang: AutoCloseable CharSequence Comparable Error Iterable Number Record ThreadLocal Throwable
  java.lang: IllegalArgumentException IllegalStateException Thread$UncaughtExceptionHandler
  java.lang.reflect: InvocationHandler
  java.util: AbstractList AbstractMap AbstractSet ArrayList Collection EventListener HashMap LinkedHashMap List
  java.util: Map Observable Observer Set TimerTask
  java.util.concurrent: Callable Executor Future FutureTask ThreadFactory
  java.util.function: Consumer Function Predicate Supplier
  javax.net.ssl: SSLSocketFactory TrustManager X509TrustManager
  """;

  public static void main(String[] arguments) throws Exception {
    TreeSet<String> supertypes = new TreeSet<>();
    for (String line : COMMON.split("\n")) {
      String[] parts = line.split(":? ");
      Arrays.stream(parts)
        .skip(1)
        .forEach(name -> supertypes.add(parts[0] + "." + name));
    }
    for (String row : Files.readAllLines(Path.of("src/platform/tables/apache-classes.tsv"))) {
      Arrays.stream(row.split("[\t,]"))
        .filter(name -> name.matches("javax?\\..*"))
        .forEach(supertypes::add);
    }
    System.out.println(
      "# The names of all members that a class can inherit from some JDK types, among them all supertypes of Android's classes."
    );
    System.out.println("# Printed by scripts/JdkMembers.java on JDK " + Runtime.version().feature() + ".");
    for (String supertype : supertypes) {
      TreeSet<String> names = new TreeSet<>();
      inheritable(Class.forName(supertype)).map(Member::getName).forEach(names::add);
      System.out.println(
        Stream.concat(Stream.of(supertype), names.stream())
          .reduce((a, b) -> a + "\t" + b)
          .get()
      );
    }
  }

  private static Stream<Member> inheritable(Class<?> type) {
    Stream<Member> declared = Stream.<Member>concat(
      Arrays.stream(type.getDeclaredMethods()),
      Arrays.stream(type.getDeclaredFields())
    ).filter(member -> (member.getModifiers() & (Modifier.PUBLIC | Modifier.PROTECTED)) != 0);
    Stream<Class<?>> parents = Stream.concat(
      Stream.of(type.getSuperclass()),
      Arrays.stream(type.getInterfaces())
    );
    return Stream.concat(declared, parents.filter(Objects::nonNull).flatMap(JdkMembers::inheritable));
  }
}
