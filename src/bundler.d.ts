declare module "*?raw" {
  const text: string;
  export default text;
}

/** A hash of the source and the lockfile, set by scripts/build.ts. */
declare const BUILD_ID: string;
declare const VERSION: string;
/** The worker thread's bundle, as a URL from the running one. */
declare const THREAD_SCRIPT: string;
