package launcher;

import java.io.File;
import java.util.List;
import org.gradle.api.internal.StartParameterInternal;
import org.gradle.api.logging.configuration.ConsoleOutput;
import org.gradle.cli.CommandLineParser;
import org.gradle.configuration.DefaultBuildClientMetaData;
import org.gradle.configuration.GradleLauncherMetaData;
import org.gradle.initialization.*;
import org.gradle.initialization.layout.BuildLayoutFactory;
import org.gradle.internal.buildprocess.BuildProcessState;
import org.gradle.internal.classpath.ClassPath;
import org.gradle.internal.instrumentation.agent.AgentStatus;
import org.gradle.internal.logging.LoggingManagerInternal;
import org.gradle.internal.logging.services.LoggingServiceRegistry;
import org.gradle.internal.nativeintegration.services.NativeServices;
import org.gradle.launcher.cli.converter.*;
import org.gradle.launcher.exec.*;
import org.gradle.tooling.internal.provider.action.ExecuteBuildAction;

/** The main class that the gradle-api jar lacks: runs one build in this process, without a daemon. */
public class Launch {

  private static final File HERE = new File("").getAbsoluteFile();

  public static void main(String[] arguments) {
    StartParameterInternal start = parse(arguments);
    System.getProperties().putAll(start.getSystemPropertiesArgs());
    var logging = LoggingServiceRegistry.newCommandLineProcessLogging();
    var console = logging.getFactory(LoggingManagerInternal.class).create();
    console.setLevelInternal(start.getLogLevel()).start();
    NativeServices.initializeOnDaemon(
      start.getGradleUserHomeDir(),
      NativeServices.NativeServicesMode.ENABLED
    );
    console.attachProcessConsole(ConsoleOutput.Plain);
    boolean hasFailed = true;
    try (
      var process = new BuildProcessState(
        false,
        AgentStatus.disabled(),
        ClassPath.EMPTY,
        logging,
        NativeServices.getInstance()
      )
    ) {
      hasFailed = run(process.getServices().get(BuildExecutor.class), start).hasFailure();
    } catch (RuntimeException failure) {
      failure.printStackTrace();
    }
    console.stop();
    System.exit(hasFailed ? 1 : 0);
  }

  private static StartParameterInternal parse(String[] arguments) {
    var parser = new CommandLineParser();
    var forProperties = new InitialPropertiesConverter();
    var forLayout = new BuildLayoutConverter();
    var forStart = new StartParameterConverter();
    forProperties.configure(parser);
    forLayout.configure(parser);
    forStart.configure(parser);
    var line = parser.parse(List.of(arguments));
    var given = forProperties.convert(line);
    var layout = forLayout.convert(given, line, HERE);
    var properties = new LayoutToPropertiesConverter(new BuildLayoutFactory()).convert(given, layout);
    return forStart.convert(line, layout, properties, new StartParameterInternal());
  }

  private static BuildActionResult run(BuildExecutor executor, StartParameterInternal start) {
    var client = new DefaultBuildClientMetaData(new GradleLauncherMetaData("gradle"));
    return executor.execute(
      new ExecuteBuildAction(start),
      new DefaultBuildActionParameters(
        System.getProperties(),
        System.getenv(),
        HERE,
        start.getLogLevel(),
        false,
        ClassPath.EMPTY
      ),
      new DefaultBuildRequestContext(
        new DefaultBuildRequestMetaData(client, System.currentTimeMillis(), false),
        new DefaultBuildCancellationToken(),
        new NoOpBuildEventConsumer()
      )
    );
  }
}
