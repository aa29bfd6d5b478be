// What depends on the version of the Android Gradle plugin.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { OPTIONAL } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ROOT } from "../support/workspace.js";
import { androidBuilds } from "./tools/agp.js";
import { NEWEST, OLDER } from "./tools/distributions.js";
import { expectBuild, pluginJar, STRICT } from "./tools/projects.js";
import { appThat, errorsIn, failingClasses, NAMED_BY, shop } from "./tools/shop.js";

const USES_PAY = "dependencies { implementation 'com.vendor:pay:1.0' }";
let sdks;
needs(["mvn"], async () => (sdks = await shop()));

it.each([
  ["7.4.2", OLDER],
  ["8.7.3", OLDER],
  ["9.0.0", NEWEST],
])(
  "on %s with Gradle %s, the resources of a variant and of its libraries name classes",
  async (version, gradle) => {
    const script = `${USES_PAY}\nandroid { flavorDimensions = ['tier']; productFlavors { paid { dimension = 'tier' } } }`;
    const app = (await androidBuilds(version, gradle))(
      { app: ["application", script] },
      {
        ...appThat(),
        ...sdks.module("pay", [...NAMED_BY, "Door", "Upload"], {
          "res/layout/pay.xml": "<com.vendor.pay.Layout/>",
          "R.txt": "int layout pay 0x0\n",
        }),
        "app/src/debug/res/menu/main.xml":
          '<menu xmlns:android="http://schemas.android.com/apk/res/android"><item android:title="a" android:actionViewClass="com.vendor.pay.Menu"/></menu>',
        "app/src/paid/resources/META-INF/services/java.lang.Object": "com.vendor.pay.Flavour\n",
      },
    );
    await expectBuild(
      app.gradle(["detectApacheLegacyPaidDebug", "detectApacheLegacyPaidDebugApk", "--continue"]),
      1,
      /error missing-uses-library/,
    );
    for (const name of ["paidDebug", "paidDebugApk"])
      expect(failingClasses(app.report("app", name))).toEqual(NAMED_BY.toSorted());
  },
);

it("on 9.0.0, the Kotlin that the plugin itself compiles is scanned, with no deprecation", async () => {
  const app = (await androidBuilds("9.0.0", NEWEST, { hasKotlin: true }))(
    { app: ["application", USES_PAY] },
    {
      ...appThat("new Checkout().pay();"),
      ...sdks.module("pay", ["Upload"]),
      "app/src/main/kotlin/Checkout.kt":
        "package com.shop.app\nclass Checkout { fun pay() { com.vendor.pay.Upload() } }",
    },
  );
  await expectBuild(app.gradle(["detectApacheLegacyDebug", ...STRICT]), 1, /error missing-uses-library/);
  expect(errorsIn(app.report("app", "debug"))[0].callPath[0]).toMatchObject({ file: "Checkout.kt", line: 2 });
  app.write(appThat("new Checkout().pay();", OPTIONAL));
  await expectBuild(app.gradle(["detectApacheLegacyDebug", ...STRICT]), 0);
});

it("the Android sample, in Kotlin scripts, runs as its README says", async () => {
  const copy = (await androidBuilds("9.0.0", NEWEST, { hasKotlin: true })).existing("samples/android", {
    "gradle-plugin/build/libs/plugin.jar": readFileSync(pluginJar()),
  });
  const filter = (path) => !/\/(build|\.gradle|\.kotlin)$/.test(path);
  cpSync(join(ROOT, "samples"), copy.path("samples"), { recursive: true, filter });
  const check = () => copy.gradle(["detectApacheLegacyRelease", ...STRICT]);
  await expectBuild(check(), 1, /error missing-uses-library/);
  const manifest = "samples/android/app/src/main/AndroidManifest.xml";
  copy.write({ [manifest]: copy.read(manifest).replace("</application>", `${OPTIONAL}$&`) });
  await expectBuild(check(), 0, /Passed/);
});
