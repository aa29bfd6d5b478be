import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;
import javax.tools.ToolProvider;

/**
 * Runs javac, or any main class, once for each line of its input: the tool, its class path and its arguments, with
 * tabs between them. It answers with an empty line, or for a failure with the tool's output in Base64.
 */
public class JavaTools {

  private static final Map<String, ClassLoader> LOADERS = new HashMap<>();

  public static void main(String[] none) throws Exception {
    PrintStream answers = System.out;
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line; (line = requests.readLine()) != null; ) {
      String[] words = line.split("\t");
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      System.setOut(new PrintStream(output, true, UTF_8));
      System.setErr(System.out);
      try {
        run(words[0], words[1], Arrays.copyOfRange(words, 2, words.length));
        answers.println();
      } catch (Exception failure) {
        failure.printStackTrace();
        answers.println(Base64.getEncoder().encodeToString(output.toByteArray()));
      }
    }
  }

  private static void run(String tool, String classPath, String[] arguments) throws Exception {
    if (!tool.equals("javac")) {
      loaderOf(classPath)
        .loadClass(tool)
        .getMethod("main", String[].class)
        .invoke(null, (Object) arguments);
    } else if (ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments) != 0) {
      throw new IllegalArgumentException("the sources do not compile");
    }
  }

  private static ClassLoader loaderOf(String classPath) throws Exception {
    String[] jars = classPath.split(File.pathSeparator);
    URL[] urls = new URL[jars.length];
    for (int at = 0; at < jars.length; at++) urls[at] = new File(jars[at]).toURI().toURL();
    return LOADERS.computeIfAbsent(classPath, key -> new URLClassLoader(urls));
  }
}
