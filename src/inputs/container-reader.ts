import { getOrAdd, runsOf } from "../collections.js";
import { quietly, reasonOf, UnreadableError } from "../errors.js";
import { ClassFileReader } from "../readers/class-file/index.js";
import { listDex } from "../readers/dex/index.js";
import { type ClassSink, IndexWriter, type ReadOptions } from "../readers/index-writer.js";
import { sniffFormat } from "../readers/magic.js";
import { readBundleManifest, readManifest } from "../readers/manifest/index.js";
import { prefilterFor } from "../readers/prefilter.js";
import { bufferSource, listEntries, type ZipEntry } from "../readers/zip/directory.js";
import { inflateEntries, type Span } from "../readers/zip/inflate.js";
import {
  type ArchiveOutline,
  expansionOf,
  isText,
  moduleOfEntry,
  outlineOf,
  positionOf,
  type Selected,
  selectEntries,
  SIZE_LIMITS,
} from "./layouts.js";
import { checkSize, ExpansionBudget, MAX_CLASS_SIZE, MAX_NESTING } from "./limits.js";
import type { JobResult, Piece, Problem } from "./pieces.js";
import { addText } from "./texts.js";

/** Enough to make zlib's cost per call vanish, and little enough to stay in the processor's cache. */
const BATCH_SIZE = 192 * 1024;
const PLAIN: ArchiveOutline = { kind: "jar", hasMapping: false };

/** A piece that is still being read. */
interface OpenPiece extends ClassSink {
  listing: Omit<Piece, "index">;
}

/** Reads one job's bytes, through any nesting. What cannot be read is noted, and the rest goes on. */
export class ContainerReader {
  private readonly pieces: OpenPiece[] = [];
  private readonly problems: Problem[] = [];
  private readonly opaqueAssets: string[][] = [];
  private readonly modules = new Map<string, OpenPiece>();
  private readonly budget: ExpansionBudget;

  constructor(
    private readonly options: ReadOptions,
    inputSize: number,
  ) {
    this.budget = new ExpansionBudget(inputSize);
  }

  readWhole(fileName: string, bytes: Buffer, isAsset = false): JobResult {
    if (isAsset) this.readAsset(fileName, bytes, []);
    else this.readFile(fileName, bytes, [], false);
    return this.finish();
  }

  /** Each file's bytes, or why they could not be had. */
  readLooseClasses(files: readonly (Buffer | string)[]): JobResult {
    const piece = this.addPiece(PLAIN, [], false);
    files.forEach((file, index) => {
      this.attempt([String(index)], () => {
        if (typeof file === "string") throw new UnreadableError(file);
        this.readClass(file, piece, index);
      });
    });
    return this.finish();
  }

  readPart(outline: ArchiveOutline, runs: readonly (Span & { selected: Selected[] })[]): JobResult {
    const piece = this.addPiece(outline, [], false);
    this.attempt([], () => {
      for (const run of runs) this.readEntries(run, run.selected, piece);
    });
    return this.finish();
  }

  private finish(): JobResult {
    const pieces = this.pieces.map(({ listing, index }) => ({ ...listing, index: index.finish() }));
    return { pieces, problems: this.problems, opaqueAssets: this.opaqueAssets };
  }

  /** A file of any format. What it holds counts for more than its name. */
  private readFile(fileName: string, bytes: Buffer, chain: string[], isPlugin: boolean): void {
    this.attempt(chain, () => {
      const format = sniffFormat(bytes) ?? /\.(class|dex)$/i.exec(fileName)?.[1]?.toLowerCase();
      if (format === "class") this.readClass(bytes, this.addPiece(PLAIN, chain, isPlugin), 0);
      else if (format === "dex") this.readDex(bytes, this.addPiece(PLAIN, chain, isPlugin), 0);
      else this.readArchive(fileName, bytes, chain, isPlugin);
    });
  }

  private readArchive(fileName: string, bytes: Buffer, chain: string[], isPlugin: boolean): void {
    if (chain.length > MAX_NESTING) throw new UnreadableError(`archives nest more than ${MAX_NESTING} deep`);
    const entries = listEntries(bufferSource(bytes));
    const piece = this.addPiece(outlineOf(fileName, entries), chain, isPlugin);
    // A plugin is never installed, so its manifest has no effect.
    const selected = selectEntries(piece.listing.kind, entries, this.options.isApp);
    const wanted = isPlugin ? selected.filter(({ role }) => !role.endsWith("manifest")) : selected;
    this.readEntries({ bytes, start: 0 }, wanted, piece);
  }

  private readEntries(span: Span, selected: readonly Selected[], piece: OpenPiece): void {
    this.budget.spend(expansionOf(selected));
    const classes: ZipEntry[] = [];
    for (const one of selected) {
      if (one.role === "class" && one.entry.size <= BATCH_SIZE) classes.push(one.entry);
      else this.readEntry(span, one, piece);
    }
    for (const batch of runsOf(classes, BATCH_SIZE, (entry) => entry.size))
      this.readClassBatch(span, batch, piece);
  }

  private readClassBatch(span: Span, entries: readonly ZipEntry[], piece: OpenPiece): void {
    const contents = quietly(() => inflateEntries(span, entries));
    if (!contents) {
      // One by one, to name the damaged entry and to keep the others.
      for (const entry of entries) this.readEntry(span, { entry, role: "class" }, piece);
      return;
    }
    const reader = new ClassFileReader(contents);
    for (let index = 0, start = 0, entry; (entry = entries[index]); index++) {
      try {
        reader.list(piece, positionOf(entry), start, (start += entry.size));
      } catch (error) {
        this.problems.push({ chain: [...piece.listing.chain, entry.name], reason: reasonOf(error) });
      }
    }
  }

  private readEntry(span: Span, { entry, role }: Selected, archive: OpenPiece): void {
    const { name } = entry;
    const piece = this.pieceFor(name, archive);
    const { listing } = piece;
    const chain = [...listing.chain, name];
    if (role === "asset" && entry.size > SIZE_LIMITS.asset) {
      this.opaqueAssets.push(chain);
      return;
    }
    this.attempt(chain, () => {
      if (isText(role)) {
        addText(listing, role, name, entry.size, () => inflateEntries(span, [entry]));
        return;
      }
      checkSize(entry.size, SIZE_LIMITS[role]);
      const bytes = inflateEntries(span, [entry]);
      if (role === "class") this.readClass(bytes, piece, positionOf(entry));
      else if (role === "dex") this.readDex(bytes, piece, positionOf(entry));
      else if (role === "archive") this.readFile(name, bytes, chain, listing.isPlugin);
      else if (role === "asset") this.readAsset(name, bytes, chain);
      else
        listing.manifests.push({
          entry: name,
          facts: (role === "manifest" ? readManifest : readBundleManifest)(bytes),
        });
    });
  }

  /** Android never looks into an asset, and plugins are often encrypted. So nothing here is damage to the app. */
  private readAsset(name: string, bytes: Buffer, chain: string[]): void {
    const problemCount = this.problems.length;
    const format = sniffFormat(bytes);
    if (format) this.readFile(name, bytes, chain, true);
    const hasProblems = this.problems.splice(problemCount).length > 0;
    if (hasProblems || (!format && !/\.zip$/i.test(name))) this.opaqueAssets.push(chain);
  }

  private pieceFor(entryName: string, archive: OpenPiece): OpenPiece {
    const { listing } = archive;
    const module = listing.isPlugin ? undefined : moduleOfEntry(listing, entryName);
    if (module === undefined) return archive;
    return getOrAdd(this.modules, JSON.stringify([listing.chain, module]), () =>
      this.addPiece(listing, listing.chain, false, module),
    );
  }

  private readClass(bytes: Buffer, piece: OpenPiece, position: number): void {
    checkSize(bytes.length, MAX_CLASS_SIZE);
    new ClassFileReader(bytes).list(piece, position);
  }

  private readDex(bytes: Buffer, piece: OpenPiece, position: number): void {
    piece.listing.hasDex = true;
    listDex(bytes, piece, position);
  }

  private addPiece(outline: ArchiveOutline, chain: string[], isPlugin: boolean, module?: string): OpenPiece {
    const { kind, hasMapping, hasResourceTable, unloadedDex } = outline;
    const listing = {
      ...{ kind, hasMapping, hasResourceTable, unloadedDex, chain, isPlugin, module },
      ...{ classCount: 0, usesMaps: false, hasDex: false },
      ...{ summaries: [], manifests: [], resources: [], keepRules: [] },
    };
    const { options } = this;
    const piece = { listing, index: new IndexWriter(), options, prefilter: prefilterFor(options.checks) };
    this.pieces.push(piece);
    return piece;
  }

  private attempt(chain: string[], read: () => void): void {
    try {
      read();
    } catch (error) {
      this.problems.push({ chain, reason: reasonOf(error) });
    }
  }
}
