import { pathToFileURL } from "node:url";
import { defineConfig } from "vitest/config";
import manifest from "./package.json" with { type: "json" };

const threadScript = pathToFileURL("dist/thread.cjs");

export default defineConfig({
  define: {
    BUILD_ID: '"test"',
    VERSION: JSON.stringify(manifest.version),
    THREAD_SCRIPT: JSON.stringify(threadScript),
  },
  test: {
    setupFiles: "test/support/setup.ts",
    css: true,
    maxWorkers: "100%",
    // A worker keeps its loaded modules and its warm JVM from one file to the next.
    isolate: false,
    // Tests start javac, Maven and Gradle. These limits only end a hang.
    testTimeout: 300_000,
    hookTimeout: 900_000,
    reporters: ["default", "./test/support/summary-reporter.ts"],
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["test/**/*.test.ts"],
          exclude: ["test/{real,gradle}/**"],
        },
      },
      {
        extends: true,
        test: {
          name: "gradle",
          globalSetup: "test/gradle/tools/daemons.ts",
          include: ["test/gradle/*.test.ts"],
        },
      },
      { extends: true, test: { name: "real", include: ["test/real/*.test.ts"] } },
    ],
  },
});
