// The API level on which Android got the classes of the JDK that libraries test for, from Android's API reference.

const NEVER = Infinity;

/** The first that a name starts with decides. A class's name has a semicolon after it. */
const FIRST_LEVELS: [string, number][] = [
  ["android.os.Build;", 1],
  ["android.os.Build$VERSION;", 4],
  ["java.nio.charset.StandardCharsets;", 19],
  ["java.util.Objects;", 19],
  ["java.util.Optional;", 24],
  ["java.util.concurrent.CompletableFuture;", 24],
  ["java.util.function.", 24],
  ["java.util.stream.Stream;", 24],
  ["java.lang.invoke.MethodHandle;", 26],
  ["java.nio.file.Files;", 26],
  ["java.nio.file.Path;", 26],
  ["java.time.Duration;", 26],
  ["java.time.Instant;", 26],
  ["java.time.LocalDate;", 26],
  ["java.time.LocalDateTime;", 26],
  ["java.util.Base64;", 26],
  ["java.util.Base64$", 26],
  ["java.lang.management.", NEVER],
  ["java.net.http.", NEVER],
];

/** Undefined where it is not known. */
export function firstLevelOf(className: string): number | undefined {
  const name = `${className};`;
  return FIRST_LEVELS.find(([start]) => name.startsWith(start))?.[1];
}
