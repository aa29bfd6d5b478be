package apache.legacy.detect;

import java.io.File;
import java.util.List;
import org.gradle.api.GradleException;

/** Prints the Node that is found in the environment and the folders given, or why there is none. */
public final class FindNode {

  public static void main(String[] usualFolders) {
    try {
      System.out.println(new NodeLocator(new File("."), System.getenv(), List.of(usualFolders)).find(null));
    } catch (GradleException failure) {
      System.out.println(failure.getMessage());
    }
  }
}
