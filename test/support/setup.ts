import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll } from "vitest";

// A test must neither touch the user's cache nor change its output when it runs in CI.
const cache = mkdtempSync(join(tmpdir(), "facts-"));
process.env.DETECT_APACHE_LEGACY_CACHE = cache;
for (const name of [
  "GITHUB_ACTIONS",
  "GITHUB_STEP_SUMMARY",
  "GITHUB_WORKSPACE",
  "CI_PROJECT_DIR",
  "NO_COLOR",
  // Node reads these at every start, and a scan makes no connection.
  "NODE_EXTRA_CA_CERTS",
]) {
  Reflect.deleteProperty(process.env, name);
}
afterAll(() => rmSync(cache, { recursive: true }));
