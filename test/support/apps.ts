import { binaryXml, builtManifest, protoXml } from "./manifests.js";
import { ofRule } from "./workspace.js";
import { zip } from "./zip.js";

export const apk = (entries, options) =>
  zip({ "AndroidManifest.xml": binaryXml(builtManifest(options)), ...entries });
export const aab = (entries) =>
  zip({ "base/manifest/AndroidManifest.xml": protoXml(builtManifest()), ...entries });
export const crashes = (report) =>
  ofRule(report, "missing-uses-library").map((it) => `${it.artifact} ${it.package}`);
