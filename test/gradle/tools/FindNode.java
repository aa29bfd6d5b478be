package apache.legacy.detect;

import java.io.File;
import java.util.List;

/** Prints the Node that is found in the environment and the folders given, or why there is none. */
public final class FindNode {

  public static void main(String[] usualFolders) {
    NodeLocator locator = new NodeLocator(new File("."), List.of(usualFolders));
    File node = locator.find(null, NodeLocator::versionOf);
    System.out.println(node == null ? locator.complaint(null) : node);
  }
}
