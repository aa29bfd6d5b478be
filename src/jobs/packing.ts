// How a job's result crosses threads and rests in the cache. Most of its objects are sites, and those are a few names
// over and over. As a table of strings and a run of numbers, they load in less than half the time.
import { deserialize, serialize } from "node:v8";
import type { ClassSummary, CodeSite } from "../code/sites.js";
import { memoised } from "../collections.js";
import type { JobResult, Piece } from "../inputs/pieces.js";

interface Packed extends Omit<JobResult, "pieces"> {
  /** In place of its sites, a summary has their count. */
  pieces: (Omit<Piece, "summaries"> & { summaries: (Omit<ClassSummary, "sites"> & { sites: number })[] })[];
  /** The fields of all sites in turn, each as its place in `values`. */
  fields: Int32Array;
  values: unknown[];
}

export function pack({ pieces, ...rest }: JobResult): Uint8Array {
  const values: unknown[] = [];
  const placeOf = memoised((value: unknown) => values.push(value) - 1);
  const fields: number[] = [];
  for (const { sites } of pieces.flatMap((it) => it.summaries))
    for (const { kind, target, member, descriptor, isStatic, from, line, pc } of sites)
      fields.push(...[kind, target, member, descriptor, isStatic, from, line, pc].map(placeOf));
  const counted = pieces.map((piece) => ({
    ...piece,
    summaries: piece.summaries.map((it) => ({ ...it, sites: it.sites.length })),
  }));
  return serialize({ ...rest, pieces: counted, fields: Int32Array.from(fields), values } satisfies Packed);
}

export function unpack(packed: Uint8Array): JobResult {
  const { pieces, fields, values, ...rest } = deserialize(packed) as Packed;
  let at = 0;
  const next = (): unknown => values[fields[at++] ?? 0];
  const site = (): CodeSite =>
    ({
      kind: next(),
      target: next(),
      member: next(),
      descriptor: next(),
      isStatic: next(),
      from: next(),
      line: next(),
      pc: next(),
    }) as CodeSite;
  const withSites = pieces.map((piece) => ({
    ...piece,
    summaries: piece.summaries.map((it) => ({ ...it, sites: Array.from({ length: it.sites }, site) })),
  }));
  return { ...rest, pieces: withSites };
}
