package art;

import dalvik.system.PathClassLoader;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.Callable;

/**
 * Runs app.Main, and prints what it returns or the stack trace that it dies with.
 *
 * <p>Arguments: the app, and the library if the app gets it in a loader of its own.
 */
public final class Runner {

  private static native void print(String text);

  public static void main(String[] args) {
    ClassLoader boot = Object.class.getClassLoader();
    ClassLoader[] shared = args.length > 1 ? new ClassLoader[] { new PathClassLoader(args[1], boot) } : null;
    ClassLoader app = new PathClassLoader(args[0], null, boot, shared);
    Thread.currentThread().setContextClassLoader(app);
    try {
      print("works: " + ((Callable<?>) app.loadClass("app.Main").newInstance()).call());
    } catch (Throwable crash) {
      StringWriter trace = new StringWriter();
      crash.printStackTrace(new PrintWriter(trace));
      print("crashes: " + trace);
    }
  }
}
