import com.android.manifmerger.ManifestMerger2;
import com.android.manifmerger.MergingReport;
import com.android.utils.NullLogger;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;

/** For each line of file names, the app's manifest first: prints the merged manifest on one line, or "refused". */
public class Merge {

  public static void main(String[] args) throws Exception {
    for (String line : Files.readAllLines(Path.of(args[0]))) {
      String[] names = line.split(" ");
      var merger = ManifestMerger2.newMerger(
        new File(names[0]),
        new NullLogger(),
        ManifestMerger2.MergeType.APPLICATION
      );
      merger.withFeatures(ManifestMerger2.Invoker.Feature.REMOVE_TOOLS_DECLARATIONS);
      for (int at = 1; at < names.length; at++) merger.addLibraryManifest(new File(names[at]));
      System.out.println(resultOf(merger));
    }
  }

  private static String resultOf(ManifestMerger2.Invoker merger) {
    try {
      MergingReport report = merger.merge();
      if (report.getResult().isError()) return "refused";
      return report.getMergedDocument(MergingReport.MergedManifestKind.MERGED).replace('\n', ' ');
    } catch (IllegalArgumentException | ManifestMerger2.MergeFailureException conflictOfMarkers) {
      return "refused";
    }
  }
}
