// Runs each substitute that a plan can print, against the call that it stands for.
import { expect, it } from "vitest";
import { SUBSTITUTES } from "../../src/platform/substitutes.js";
import { Build, needsDevices } from "./device/build.js";

const TEXT = { decodeHex: '"00fbff"', decodeBase64: '"-_-_AQ"' };
const app = (expressions) => ({
  onJvm: true,
  libraries: ["commons-codec:commons-codec:1.17.1"],
  imports: ["org.apache.commons.codec.binary", "org.apache.commons.codec.digest"],
  code: `return java.util.Arrays.deepToString(new Object[] { ${expressions.join(", ")} });`,
});

function argumentOf({ name, descriptor }) {
  const bytes = "java.util.Arrays.copyOf(new byte[] { -5, -1, -2 }, 70)";
  if (descriptor.startsWith("([B")) return bytes;
  return descriptor.includes("InputStream")
    ? `new java.io.ByteArrayInputStream(${bytes})`
    : (TEXT[name] ?? '"text"');
}

needsDevices([app([])]);

it("each gives on every level what its call gives where that works", async () => {
  const original = await Build.of(app(SUBSTITUTES.map((it) => `${it.owner}.${it.name}(${argumentOf(it)})`)));
  const [old, recent] = await original.runDebug();
  expect([old.outcome, recent.outcome]).toEqual([
    expect.stringMatching(/^crashes/),
    expect.stringMatching(/^works/),
  ]);

  const changed = await Build.of(app(SUBSTITUTES.map((it) => it.code.replace("data", () => argumentOf(it)))));
  expect((await changed.runDebug()).map((it) => it.outcome)).toEqual([recent.outcome, recent.outcome]);
  expect((await changed.scan()).apps[0].plan).toEqual([]);
});
