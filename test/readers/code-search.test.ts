import { beforeAll, describe, expect, it } from "vitest";
import { ClassFileReader } from "../../src/readers/class-file/index.js";
import { dexDecoder } from "../../src/readers/dex/index.js";
import { missesOfSearch } from "../support/code-search.js";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { needs } from "../support/tools.js";

// Enough strings that the later constants need the wide form of ldc.
const FILLER = Array.from({ length: 300 }, (_, n) => `"s${n}"`).join();
const SOURCE = `package app; public class All extends Thread {
  static int count; long größe;
  String[] filler() { return new String[] { ${FILLER} }; }
  void fields() { count++; größe++; }
  void calls(Runnable task) { task.run(); super.start(); Thread.yield(); new StringBuilder(); }
  Object types(Object it) { return it instanceof Number ? (Integer) it : new Object[] { new Long[1][2], Byte[].class }; }
  Object lambda() { return (Runnable) this::fields; }
  Object name(int key) { switch (key) { case 1: case 2: case 3: return null; default: return "app.Named"; } }
}`;

let classes;
beforeAll(async () => (classes = await compile([SOURCE])));

function holdsFor(decode) {
  it("finds each method that the translation shows to name something", async () => {
    const { tried, missed } = missesOfSearch(await decode());
    expect(missed).toEqual([]);
    expect(tried.sort().join(" ")).toBe(
      "array cast class-literal constant dynamic get get-static instanceof invoke-direct invoke-static " +
        "invoke-super invoke-virtual method-handle new put put-static",
    );
  });

  it("leaves the other methods out", async () => {
    const { search } = await decode();
    const namesOf = (some) => some.map((it) => it.name);
    expect(namesOf(search.methodsUsingMember("absent"))).toEqual([]);
    expect(namesOf(search.methodsUsingMember("fields"))).toEqual(["lambda"]);
    expect(namesOf(search.methodsUsingClass("java.lang.Number"))).toEqual(["types"]);
    expect(namesOf(search.methodsLoading("Named"))).toEqual(["name"]);
    expect(namesOf(search.members())).toEqual(expect.arrayContaining(["größe", "yield", "fields"]));
  });
}

describe("the search of a class file", () =>
  holdsFor(() => new ClassFileReader(classes.bytes("All")).decode()));

describe("the search of dex code", () => {
  needs(["mvn"]);
  holdsFor(async () => dexDecoder(await dex(classes.jar()))(0));
});
