import { chmodSync } from "node:fs";
import { delimiter } from "node:path";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { compile } from "../support/java.js";
import { needs, onPath } from "../support/tools.js";
import { workspace } from "../support/workspace.js";
import { gradleJars, NEWEST } from "./tools/distributions.js";
import { pluginJar, readAll } from "./tools/projects.js";

let classPath, finder;
needs(["mvn"], async () => {
  classPath = [pluginJar(), ...(await gradleJars(NEWEST))];
  finder = await compile(readAll("test/gradle/tools/FindNode.java"), { classPath, flags: ["-proc:none"] });
});

describe.skipIf(process.platform === "win32")("finding Node", () => {
  async function find(versions) {
    const folder = workspace(
      Object.fromEntries(
        Object.entries(versions).map(([path, version]) => [path, `#!/bin/sh\necho ${version}`]),
      ),
    );
    for (const path of Object.keys(versions)) chmodSync(folder.path(path), 0o755);
    const env = { PATH: folder.path("path"), HOME: folder.folder };
    const usual = ["$UNSET/bin", "$HOME/.nvm/*/bin"];
    const { stdout } = await execa(
      onPath("java"),
      [
        "-cp",
        [workspace(finder.all).folder, ...classPath].join(delimiter),
        "apache.legacy.detect.FindNode",
        ...usual,
      ],
      { env, extendEnv: false },
    );
    return stdout.replaceAll(`${folder.folder}/`, "");
  }

  it("takes the PATH's first, and else looks in the usual places", async () => {
    const managed = { ".nvm/v9/bin/node": "v9.11.2", ".nvm/v22/bin/node": "v22.1.0" };
    expect(await find({ "path/node": "v20.0.0", ...managed })).toBe("path/node");
    expect(await find({ "path/node": "v18.20.0", ...managed })).toBe(".nvm/v22/bin/node");
  });

  it("says what is wrong, and how to set nodeExecutable", async () => {
    expect(await find({})).toMatch(/^Node is not on the Gradle daemon's PATH.*nodeExecutable/);
    expect(await find({ "path/node": "v18.20.0" })).toMatch(
      /^path\/node is v18.20.0, which is too old.*nodeExecutable/,
    );
  });
});
