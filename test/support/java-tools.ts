// Most of a short run of javac or R8 is the JVM's start, so one JVM serves all the tests of a worker. It ends with
// its input, when the worker does.
import { spawn } from "node:child_process";
import { delimiter } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

const SERVER = fileURLToPath(new URL("JavaTools.java", import.meta.url));
let jvm, answers;

/** `tool` is "javac" or a main class. Paths must be absolute. */
export async function runJavaTool(tool, args, classPath = []) {
  if (!jvm) {
    // The runs are over before the optimising compiler pays off.
    const options = [
      "-XX:TieredStopAtLevel=1",
      "-XX:+UseSerialGC",
      "-Xms1g",
      "-Xmn700m",
      "-XX:MetaspaceSize=300m",
      "-XX:ReservedCodeCacheSize=200m",
    ];
    jvm = spawn("java", [...options, SERVER], { stdio: ["pipe", "pipe", "inherit"] });
    answers = createInterface({ input: jvm.stdout })[Symbol.asyncIterator]();
  }
  jvm.stdin.write(`${[tool, classPath.join(delimiter), ...args].join("\t")}\n`);
  const { value: failure, done } = await answers.next();
  if (done) throw new Error(`${tool} ended its JVM`);
  if (failure) throw new Error(Buffer.from(failure, "base64").toString());
}
