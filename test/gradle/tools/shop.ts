// The SDKs and the app that the Android builds share.
import { compile, PAY } from "../../support/java.js";
import { zip } from "../../support/zip.js";
import { manifestOf } from "./agp.js";
import { mavenModule } from "./projects.js";

const uses = (name) =>
  `package com.vendor.pay; public class ${name} { public ${name}() { new org.apache.http.HttpHost("a"); } }`;
export const NAMED_BY = ["Menu", "Flavour", "Layout"];
export const MAIN =
  '<activity android:name=".Main" android:exported="true"><intent-filter>' +
  '<action android:name="android.intent.action.MAIN"/><category android:name="android.intent.category.LAUNCHER"/></intent-filter></activity>';
export const ON_DEMAND = manifestOf(
  "",
  '<dist:module dist:title="@string/title"><dist:delivery><dist:on-demand/></dist:delivery><dist:fusing dist:include="true"/></dist:module>',
);

export async function shop() {
  const classes = await compile([
    PAY,
    PAY.replaceAll("Pay", "Ads").replace(".pay", ".ads"),
    ...[...NAMED_BY, "Upload"].map(uses),
    "package com.vendor.pay; public class Door { public static void open() {} }",
  ]);
  const aar = (names, more = {}) =>
    zip({
      "AndroidManifest.xml": `<manifest package="com.vendor.${names[0].toLowerCase()}"/>`,
      "classes.jar": classes.jar(...names),
      ...more,
    });
  const module = (name, names, more) => mavenModule(name, "1.0", aar(names, more), { packaging: "aar" });
  return { classes, aar, module };
}

/** The sources of an app whose activity runs `code`. */
export function appThat(code = "com.vendor.pay.Door.open();", inManifest = "") {
  return {
    "app/src/main/AndroidManifest.xml": manifestOf(MAIN + inManifest),
    "app/src/main/res/values/strings.xml": '<resources><string name="title">Shop</string></resources>',
    "app/src/main/java/Main.java": `package com.shop.app; public class Main extends android.app.Activity { protected void onStart() { ${code} } }`,
  };
}

export const errorsIn = ({ findings }) => findings.filter((it) => it.severity === "error");
export const failingClasses = (report) =>
  [
    ...new Set(errorsIn(report).flatMap((it) => it.references.map(({ from }) => from.split(".").at(-1)))),
  ].sort();
