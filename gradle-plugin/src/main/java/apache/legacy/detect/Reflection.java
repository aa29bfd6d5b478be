package apache.legacy.detect;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.stream.IntStream;
import org.gradle.api.GradleException;

/** Calls what the plugin is not compiled against: newer Gradle, and plugins in class loaders that it cannot see. */
final class Reflection {

  private Reflection() {}

  static boolean has(Object target, String name, Object... arguments) {
    return find(target.getClass(), name, arguments) != null;
  }

  static Object call(Object target, String name, Object... arguments) {
    return invoke(target.getClass(), target, name, arguments);
  }

  static Object callStatic(Class<?> type, String name, Object... arguments) {
    return invoke(type, null, name, arguments);
  }

  private static Object invoke(Class<?> type, Object target, String name, Object[] arguments) {
    Method method = find(type, name, arguments);
    if (method == null) throw new GradleException(type.getName() + " has no method " + name);
    try {
      // The method is public, but the class that implements it need not be.
      method.setAccessible(true);
      return method.invoke(target, arguments);
    } catch (IllegalAccessException | InvocationTargetException failure) {
      if (failure.getCause() instanceof RuntimeException) throw (RuntimeException) failure.getCause();
      throw new GradleException("Could not call " + method, failure);
    }
  }

  private static Method find(Class<?> type, String name, Object[] arguments) {
    for (Method method : type.getMethods()) {
      Class<?>[] types = method.getParameterTypes();
      if (!method.getName().equals(name) || types.length != arguments.length) continue;
      if (IntStream.range(0, types.length).allMatch(at -> types[at].isInstance(arguments[at]))) return method;
    }
    return null;
  }
}
