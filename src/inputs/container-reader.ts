import { getOrAdd, runsOf } from "../collections.js";
import { quietly, reasonOf, UnreadableError } from "../errors.js";
import { ClassFileReader } from "../readers/class-file/index.js";
import { listDex } from "../readers/dex/index.js";
import { type ClassListing, IndexWriter, type ReadOptions } from "../readers/index-writer.js";
import { sniffFormat } from "../readers/magic.js";
import { readBundleManifest, readManifest } from "../readers/manifest/index.js";
import { bufferSource, listEntries } from "../readers/zip/directory.js";
import { inflateEntries, type Span } from "../readers/zip/inflate.js";
import { addText } from "./add-text.js";
import {
  type ArchiveOutline,
  isText,
  moduleOfEntry,
  outlineOf,
  positionOf,
  type Selected,
  selectEntries,
} from "./layouts.js";
import { checkSize, ExpansionBudget, MAX_NESTING, SIZE_LIMITS } from "./limits.js";
import type { JobResult, Piece, Problem } from "./pieces.js";

/** Enough to make zlib's cost per call vanish, and little enough to stay in the processor's cache. */
const BATCH_SIZE = 512 * 1024;
const PLAIN: ArchiveOutline = { kind: "jar", hasMapping: false };

/** A piece that is still being read. */
interface OpenPiece extends Omit<Piece, keyof ClassListing> {
  classes: IndexWriter;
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
    const pieces = this.pieces.map(({ classes, ...piece }) => ({ ...piece, ...classes.finish() }));
    return { pieces, problems: this.problems, opaqueAssets: this.opaqueAssets };
  }

  /** A file of any format. What it holds counts for more than its name. */
  private readFile(fileName: string, bytes: Buffer, chain: string[], isPlugin: boolean): void {
    this.attempt(chain, () => {
      const format = sniffFormat(bytes) ?? /\.(class|dex)$/i.exec(fileName)?.[1]?.toLowerCase();
      if (format === "class") this.readClass(bytes, this.addPiece(PLAIN, chain, isPlugin), 0);
      else if (format === "dex") listDex(bytes, this.addPiece(PLAIN, chain, isPlugin).classes, 0);
      else this.readArchive(fileName, bytes, chain, isPlugin);
    });
  }

  private readArchive(fileName: string, bytes: Buffer, chain: string[], isPlugin: boolean): void {
    if (chain.length > MAX_NESTING) throw new UnreadableError(`archives nest more than ${MAX_NESTING} deep`);
    const entries = listEntries(bufferSource(bytes));
    const piece = this.addPiece(outlineOf(fileName, entries), chain, isPlugin);
    // A plugin is never installed, so its manifest has no effect.
    const selected = selectEntries(piece.kind, entries, this.options.isApp);
    const wanted = isPlugin ? selected.filter(({ role }) => !role.endsWith("manifest")) : selected;
    this.readEntries({ bytes, start: 0 }, wanted, piece);
  }

  private readEntries(span: Span, selected: readonly Selected[], piece: OpenPiece): void {
    this.budget.spend(selected);
    const isSmall = ({ entry, role }: Selected): boolean =>
      (role === "class" || role === "resource") && entry.size <= BATCH_SIZE;
    const small: Selected[] = [];
    for (const one of selected) {
      if (isSmall(one)) small.push(one);
      else this.readEntry(span, one, piece);
    }
    for (const batch of runsOf(small, BATCH_SIZE, (it) => it.entry.size)) this.readBatch(span, batch, piece);
  }

  private readBatch(span: Span, batch: readonly Selected[], piece: OpenPiece): void {
    const entries = batch.map((it) => it.entry);
    const contents = quietly(() => inflateEntries(span, entries));
    if (!contents) {
      // One by one, to name the damaged entry and to keep the others.
      for (const one of batch) this.readEntry(span, one, piece);
      return;
    }
    const reader = new ClassFileReader(contents);
    let start = 0;
    for (const { entry, role } of batch) {
      const end = start + entry.size;
      try {
        if (isText(role)) addText(piece, role, entry.name, entry.size, () => contents.subarray(start, end));
        else reader.list(piece.classes, positionOf(entry), start, end);
      } catch (error) {
        this.problems.push({ chain: [...piece.chain, entry.name], reason: reasonOf(error) });
      }
      start = end;
    }
  }

  private readEntry(span: Span, { entry, role }: Selected, archive: OpenPiece): void {
    const { name } = entry;
    const piece = this.pieceFor(name, archive);
    const chain = [...piece.chain, name];
    if (role === "asset" && entry.size > SIZE_LIMITS.asset) {
      this.opaqueAssets.push(chain);
      return;
    }
    this.attempt(chain, () => {
      if (isText(role)) {
        addText(piece, role, name, entry.size, () => inflateEntries(span, [entry]));
        return;
      }
      checkSize(entry.size, SIZE_LIMITS[role]);
      const bytes = inflateEntries(span, [entry]);
      if (role === "class") this.readClass(bytes, piece, positionOf(entry));
      else if (role === "dex") listDex(bytes, piece.classes, positionOf(entry));
      else if (role === "archive") this.readFile(name, bytes, chain, piece.isPlugin);
      else if (role === "asset") this.readAsset(name, bytes, chain);
      else if (role === "manifest") piece.manifests.push({ entry: name, facts: readManifest(bytes) });
      else piece.manifests.push({ entry: name, facts: readBundleManifest(bytes) });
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
    const module = archive.isPlugin ? undefined : moduleOfEntry(archive, entryName);
    if (module === undefined) return archive;
    return getOrAdd(this.modules, JSON.stringify([archive.chain, module]), () =>
      this.addPiece(archive, archive.chain, false, module),
    );
  }

  private readClass(bytes: Buffer, piece: OpenPiece, position: number): void {
    checkSize(bytes.length, SIZE_LIMITS.class);
    new ClassFileReader(bytes).list(piece.classes, position);
  }

  private addPiece(outline: ArchiveOutline, chain: string[], isPlugin: boolean, module?: string): OpenPiece {
    const lists = { manifests: [], resources: [], keepRules: [] };
    const piece = { ...outline, ...lists, chain, isPlugin, module, classes: new IndexWriter(this.options) };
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
