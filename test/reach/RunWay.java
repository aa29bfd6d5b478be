import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;

/** Arguments: a jar, a class whose init() to call without Apache's classes, and the file for what happened. */
public class RunWay {

  public static void main(String[] args) throws Exception {
    System.clearProperty("sent");
    StringBuffer outcome = new StringBuffer();
    Thread.UncaughtExceptionHandler note = (thread, thrown) -> {
      for (Throwable it = thrown; it != null; it = it.getCause()) if (
        it instanceof NoClassDefFoundError
      ) outcome.append("crashed ");
    };
    Thread.setDefaultUncaughtExceptionHandler(note);
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    try (URLClassLoader loader = new URLClassLoader(new URL[] { Path.of(args[0]).toUri().toURL() }, null)) {
      try {
        loader.loadClass(args[1]).getMethod("init").invoke(null);
      } catch (ReflectiveOperationException | LinkageError thrown) {
        note.uncaughtException(null, thrown);
      }
      for (Thread it : Thread.getAllStackTraces().keySet())
        if (!before.contains(it) && !it.isDaemon()) it.join();
    }
    Files.writeString(Path.of(args[2]), System.getProperty("sent") == null ? "idle" : outcome + "ran");
  }
}
