import { getHeapStatistics } from "node:v8";

const MIB = 1024 * 1024;
/** V8's limit counts the space for young objects too, which nothing that lasts can use. */
const YOUNG_SPACE = 48 * MIB;
const USABLE_SHARE = 0.85;
const CALLS_PER_CHECK = 64;
let calls = 0;

/** For loops that fill the heap. Once that is full V8 aborts the process, and nothing can catch it. */
export function checkMemory(): void {
  if (calls++ % CALLS_PER_CHECK !== 0) return;
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  if (used < USABLE_SHARE * (limit - YOUNG_SPACE)) return;
  const advised = Math.max(4096, 2 * Math.round(limit / MIB));
  throw new Error(
    `not enough memory for this scan. Give Node more: NODE_OPTIONS=--max-old-space-size=${advised}`,
  );
}
