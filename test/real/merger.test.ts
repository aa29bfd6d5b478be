import { delimiter, join } from "node:path";
import { execa } from "execa";
import { expect, it } from "vitest";
import { mavenClasspath } from "../../scripts/maven.js";
import { mergeDeclarations } from "../../src/program/declarations.js";
import { readManifest } from "../../src/readers/manifest/index.js";
import { manifest } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ROOT, workspace } from "../support/workspace.js";

/** The last on Maven Central. With Google's repository in Maven's settings, MERGER_VERSION can name a current one. */
const OLD = "25.3.0";
const VERSION = process.env.MERGER_VERSION ?? OLD;
needs(["mvn"]);

const library = (attributes) => `<uses-library android:name="org.apache.http.legacy" ${attributes} />`;
const PLAIN = ["", 'android:required="true"', 'android:required="false"'];
const MARKERS = ["merge", "mergeOnlyAttributes", "replace", "remove", "removeAll"].map(
  (node) => `tools:node="${node}"`,
);
const SELECTORS = ["lib.a", "lib.b"].map((name) => `tools:selector="${name}"`);
const REMOVE_ALL = ["", ...SELECTORS].map(
  (selector) => `<uses-library tools:node="removeAll" ${selector} />`,
);
const ELEMENTS = {
  app: [
    "",
    ...PLAIN.flatMap((required) =>
      [
        "",
        ...MARKERS,
        ...SELECTORS.map((it) => `tools:node="remove" ${it}`),
        'tools:replace="android:required"',
        'tools:remove="android:required"',
      ].map((marker) => library(`${required} ${marker}`)),
    ),
    ...REMOVE_ALL,
    `<uses-library android:name="other" />${REMOVE_ALL[0]}`,
  ],
  "lib.a": [
    "",
    ...PLAIN.map(library),
    ...[...MARKERS, 'tools:replace="android:required"'].map((marker) => library(`${PLAIN[2]} ${marker}`)),
    REMOVE_ALL[0],
  ],
  "lib.b": ["", ...PLAIN.map(library)],
};

/** Each element on its own, and then each marker on <application>. */
function manifestsOf(name) {
  const marked = MARKERS.slice(1, 3).flatMap((marker) =>
    ["", library(PLAIN[2])].map((inside) => manifest(inside).replace("<application", `$& ${marker}`)),
  );
  const texts = [...ELEMENTS[name].map((inside) => manifest(inside)), ...(name === "lib.b" ? [] : marked)];
  return texts.map((text, index) => ({
    file: `${name}${index}.xml`,
    text: text.replace("com.example", name === "app" ? "the.app" : name),
  }));
}

function verdictOn(texts) {
  const declaration = mergeDeclarations(
    texts.map((text) => ({ source: "", facts: readManifest(Buffer.from(text)) })),
  );
  return declaration ? `required: ${declaration.required}` : "undeclared";
}

it(`agrees with Android's manifest merger ${VERSION}`, async () => {
  const [apps, firsts, seconds] = Object.keys(ELEMENTS).map(manifestsOf);
  const combinations = apps
    .flatMap((app) => firsts.flatMap((first) => seconds.map((second) => [app, first, second])))
    // The old merger ignored a library's own tools:node. The current one's rules are in test/rules/library.test.ts.
    .filter(([, first]) => VERSION !== OLD || !first.text.includes("tools:node"));
  const { folder } = workspace({
    ...Object.fromEntries([...apps, ...firsts, ...seconds].map(({ file, text }) => [file, text])),
    "list.txt": combinations.map((files) => files.map((it) => it.file).join(" ")).join("\n"),
  });
  const classPath = (await mavenClasspath(`com.android.tools.build:manifest-merger:${VERSION}`)).join(
    delimiter,
  );
  const { stdout } = await execa("java", ["-cp", classPath, join(ROOT, "test/real/Merge.java"), "list.txt"], {
    cwd: folder,
    lines: true,
  });
  const merged = combinations
    .map((files, index) => ({ texts: files.map((it) => it.text), real: stdout[index] }))
    .filter(({ real }) => real !== "refused");
  const disagreements = merged
    .filter(({ texts, real }) => verdictOn(texts) !== verdictOn([real]))
    .map(
      ({ texts, real }) =>
        `${texts.map((text) => /<application[^]*(?=<\/app)/.exec(text)[0].replace(/\s+/g, " ")).join(" + ")} = ${verdictOn([real])}`,
    );
  expect(merged.length).toBeGreaterThan(500);
  expect(disagreements).toEqual([]);
});
