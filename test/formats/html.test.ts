import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { afterAll, expect, it, onTestFinished } from "vitest";
import { compile, PAY, withConstant } from "../support/java.js";
import { needs, onPath } from "../support/tools.js";
import { LEVEL_FLAGS, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];
let browser, classes;
needs([BROWSERS.join(" or ")], async () => {
  browser = await chromium.launch({ executablePath: onPath(...BROWSERS) });
  const methods = Array.from(
    { length: 200 },
    (_, n) => `void m${n}(org.apache.http.Header h) { ${"h.getValue(); ".repeat(99)}}`,
  );
  classes = await compile([
    PAY,
    "package com.vendor.login; class Login { Object f() { return org.apache.commons.codec.binary.Base64.encodeBase64String(null); } }",
    `package big; class Big { ${methods.join("\n")} }`,
  ]);
});
afterAll(() => browser?.close());

async function open(files, options = {}) {
  const folder = workspace(files);
  await folder.run([...Object.keys(files), ...LEVEL_FLAGS, "--report", "html=report.html"]);
  const page = await browser.newPage(options);
  onTestFinished(() => page.close());
  const events = [];
  page.on("request", (request) => !request.url().endsWith("report.html") && events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  await page.goto(pathToFileURL(folder.path("report.html")).href);
  return { page, events };
}

const sdks = () => ({ "pay.jar": classes.jar("Pay"), "login.jar": classes.jar("Login") });
const shown = (page) => page.locator(".finding:visible").count();

it("starts with the verdict and the versions that break, and loads nothing", async () => {
  const { page, events } = await open(sdks());
  expect(await page.locator("h1").textContent()).toBe("Failed: 3 errors and 2 warnings.");
  const marks = async (name) =>
    (await page.locator("tr", { hasText: name }).locator("td").allTextContents()).join("");
  expect(await marks("pay.jar")).toBe("····✕✕✕✕✕✕✕");
  expect(await marks("login.jar")).toBe("✕✕✕✕✕✕✕✕✕✕✕");
  expect(events).toEqual([]);
});

it("filters by text, rule and level", async () => {
  const { page } = await open(sdks());
  await page.getByLabel("Search").fill("getMethod");
  expect(await shown(page)).toBe(2);
  await page.getByLabel("warnings").uncheck();
  expect(await shown(page)).toBe(1);
  await page.locator("#rule").selectOption("shadowed-member");
  expect(await page.getByRole("status").textContent()).toBe("0 of 5 shown");
});

it("opens down to the call site by keyboard alone", async () => {
  const { page } = await open({ "pay.jar": classes.jar("Pay") });
  for (const key of ["Tab", "Tab", "Enter"]) await page.keyboard.press(key);
  expect(await page.locator("#f0 ol li").last().textContent()).toBe(
    "com.vendor.pay.Pay.send(Pay.java:4) calls org.apache.http.client.methods.HttpGet.getMethod()",
  );
  await page.keyboard.press("Enter");
  expect(await page.locator("#f0").getAttribute("open")).toBeNull();
});

it("follows the system's light or dark scheme", async () => {
  const brightness = async (colorScheme) => {
    const { page } = await open(sdks(), { colorScheme });
    const colour = await page.evaluate("getComputedStyle(document.body).backgroundColor");
    return Number(/\d+/.exec(colour)[0]);
  };
  expect(await brightness("light")).toBeGreaterThan(220);
  expect(await brightness("dark")).toBeLessThan(50);
});

it("pages through 20,000 references, and searches them all", async () => {
  const { page } = await open({ "big.jar": classes.jar("Big") });
  await page.locator("#f0 summary").click();
  await page.getByRole("button", { name: "Show more (19800 left)" }).click();
  expect(await page.locator("#f0 ol li").count()).toBe(400);
  await page.getByLabel("Search").fill("Big.m199(");
  expect(await page.locator("#f0 ol li").count()).toBe(100);
});

it("shows markup in a name as text", async () => {
  const name = "</script><img src=x><!--";
  const { page, events } = await open({
    "a.zip": zip({
      [`${name}.jar`]: zip({ "A.class": withConstant(classes.bytes("Pay"), "Pay.java", name) }),
    }),
  });
  await page.locator("#f0 summary").click();
  expect(await page.locator("#f0 summary").textContent()).toContain(name);
  expect(await page.locator("#f0 ol li").first().textContent()).toContain(name);
  expect(await page.locator("img").count()).toBe(0);
  expect(events).toEqual([]);
});
