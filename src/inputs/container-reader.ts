import { getOrAdd } from "../collections.js";
import { reasonOf, UnreadableError } from "../errors.js";
import { ReadContext } from "../readers/read-context.js";
import { ClassFileReader } from "../readers/class-file/index.js";
import { readDex } from "../readers/dex/index.js";
import { CallsBuilder } from "../readers/calls/calls-builder.js";
import type { CodeFacts, ReadOptions } from "../readers/facts.js";
import { decodeText } from "../readers/text.js";
import { sniffFormat } from "../readers/magic.js";
import { readBundleManifest, readManifest } from "../readers/manifest/index.js";
import { bufferSource, listEntries, type ZipEntry } from "../readers/zip/directory.js";
import { inflateEntries, type Span } from "../readers/zip/inflate.js";
import type { JobFacts, Piece, Problem } from "../jobs/job.js";
import {
  type ArchiveOutline,
  expansionOf,
  isText,
  moduleOfEntry,
  outlineOf,
  type Selected,
  selectEntries,
  SIZE_LIMITS,
} from "./layouts.js";
import { checkSize, ExpansionBudget, MAX_CLASS_SIZE, MAX_NESTING } from "./limits.js";

/** Enough to make zlib's cost per call vanish, and little enough to stay in the processor's cache. */
const BATCH_SIZE = 192 * 1024;
const PLAIN: ArchiveOutline = { kind: "jar", hasMapping: false };

/** Reads one job's bytes, through any nesting. What cannot be read is noted, and the rest goes on. */
export class ContainerReader {
  private readonly pieces: Piece[] = [];
  private readonly problems: Problem[] = [];
  private readonly opaqueAssets: string[][] = [];
  private readonly modules = new Map<string, Piece>();
  private readonly callsByPiece = new Map<Piece, CallsBuilder>();
  private readonly context: ReadContext;
  private readonly budget: ExpansionBudget;

  constructor(options: ReadOptions, inputSize: number) {
    this.context = new ReadContext(options);
    this.budget = new ExpansionBudget(inputSize);
  }

  get facts(): JobFacts {
    const { pieces, problems, opaqueAssets } = this;
    for (const [piece, calls] of this.callsByPiece) piece.calls = calls.finish();
    return { pieces, problems, opaqueAssets, mentions: this.context.mentions.toArray() };
  }

  /** A file of any format. What it holds counts for more than its name. */
  readFile(fileName: string, bytes: Buffer, chain: string[] = [], isPlugin = false): void {
    this.attempt(chain, () => {
      const format = sniffFormat(bytes) ?? /\.(class|dex)$/i.exec(fileName)?.[1]?.toLowerCase();
      if (format === "class") this.readClass(bytes, this.addPiece(PLAIN, chain, isPlugin));
      else if (format === "dex") this.readDex(bytes, this.addPiece(PLAIN, chain, isPlugin));
      else this.readArchive(fileName, bytes, chain, isPlugin);
    });
  }

  /** Each file's bytes, or why they could not be had. */
  readLooseClasses(files: readonly (Buffer | string)[]): void {
    const piece = this.addPiece(PLAIN, [], false);
    files.forEach((file, index) => {
      this.attempt([String(index)], () => {
        if (typeof file === "string") throw new UnreadableError(file);
        this.readClass(file, piece);
      });
    });
  }

  readPart(outline: ArchiveOutline, runs: readonly { span: Span; selected: Selected[] }[]): void {
    const piece = this.addPiece(outline, [], false);
    this.attempt([], () => {
      for (const { span, selected } of runs) this.readEntries(span, selected, piece);
    });
  }

  private readArchive(fileName: string, bytes: Buffer, chain: string[], isPlugin: boolean): void {
    if (chain.length > MAX_NESTING) throw new UnreadableError(`archives nest more than ${MAX_NESTING} deep`);
    const entries = listEntries(bufferSource(bytes));
    const piece = this.addPiece(outlineOf(fileName, entries), chain, isPlugin);
    // A plugin is never installed, so its manifest has no effect.
    const selected = selectEntries(piece.kind, entries);
    const wanted = isPlugin ? selected.filter(({ role }) => !role.endsWith("manifest")) : selected;
    this.readEntries({ bytes, start: 0 }, wanted, piece);
  }

  private readEntries(span: Span, selected: readonly Selected[], piece: Piece): void {
    this.budget.spend(expansionOf(selected));
    let batch: ZipEntry[] = [];
    let batchSize = 0;
    for (let index = 0, one; (one = selected[index]); index++) {
      const { entry, role } = one;
      if (role !== "class" || entry.size > BATCH_SIZE) {
        this.readEntry(span, one, piece);
        continue;
      }
      batch.push(entry);
      if ((batchSize += entry.size) < BATCH_SIZE) continue;
      this.readClassBatch(span, batch, piece);
      batch = [];
      batchSize = 0;
    }
    if (batch.length > 0) this.readClassBatch(span, batch, piece);
  }

  private readClassBatch(span: Span, entries: readonly ZipEntry[], piece: Piece): void {
    let contents: Buffer;
    try {
      contents = inflateEntries(span, entries);
    } catch {
      // One by one, to name the damaged entry and to keep the others.
      for (const entry of entries) this.readEntry(span, { entry, role: "class" }, piece);
      return;
    }
    const reader = new ClassFileReader(contents, this.context);
    for (let index = 0, start = 0, entry; (entry = entries[index]); index++) {
      try {
        reader.read(this.outputOf(piece), start, (start += entry.size));
      } catch (error) {
        this.problems.push({ chain: [...piece.chain, entry.name], reason: reasonOf(error) });
      }
    }
  }

  private readEntry(span: Span, { entry, role }: Selected, archive: Piece): void {
    const { name } = entry;
    const piece = this.pieceFor(name, archive);
    const chain = [...piece.chain, name];
    const calls = this.callsByPiece.get(piece);
    if (calls ? role.endsWith("manifest") : isText(role)) return;
    if (role === "asset" && entry.size > SIZE_LIMITS.asset) {
      this.opaqueAssets.push(chain);
      return;
    }
    this.attempt(chain, () => {
      checkSize(entry.size, SIZE_LIMITS[role]);
      const bytes = inflateEntries(span, [entry]);
      if (role === "class") this.readClass(bytes, piece);
      else if (role === "dex") this.readDex(bytes, piece);
      else if (role === "archive") this.readFile(name, bytes, chain, piece.isPlugin);
      else if (role === "asset") this.readAsset(name, bytes, chain);
      else if (isText(role)) calls?.text(role, decodeText(bytes));
      else
        piece.manifests.push({
          entry: name,
          facts: (role === "manifest" ? readManifest : readBundleManifest)(bytes),
        });
    });
  }

  /** Android never looks into an asset, and plugins are often encrypted. So nothing here is damage to the app. */
  readAsset(name: string, bytes: Buffer, chain: string[]): void {
    const [problemCount, pieceCount] = [this.problems.length, this.pieces.length];
    const format = sniffFormat(bytes);
    if (format) this.readFile(name, bytes, chain, true);
    const hasProblems = this.problems.splice(problemCount).length > 0;
    if (hasProblems || (!format && !/\.zip$/i.test(name))) this.opaqueAssets.push(chain);
    // Calls that were read halfway would not add up.
    if (hasProblems) for (const piece of this.pieces.slice(pieceCount)) this.callsByPiece.delete(piece);
  }

  private pieceFor(entryName: string, archive: Piece): Piece {
    const module = archive.isPlugin ? undefined : moduleOfEntry(archive, entryName);
    if (module === undefined) return archive;
    return getOrAdd(this.modules, JSON.stringify([archive.chain, module]), () =>
      Object.assign(this.addPiece(archive, archive.chain, false), { module }),
    );
  }

  private readClass(bytes: Buffer, piece: Piece): void {
    checkSize(bytes.length, MAX_CLASS_SIZE);
    new ClassFileReader(bytes, this.context).read(this.outputOf(piece));
  }

  private readDex(bytes: Buffer, piece: Piece): void {
    piece.hasDex = true;
    readDex(bytes, this.context, this.outputOf(piece));
  }

  private outputOf(piece: Piece): CodeFacts | CallsBuilder {
    return this.callsByPiece.get(piece) ?? piece;
  }

  private addPiece(outline: ArchiveOutline, chain: string[], isPlugin: boolean): Piece {
    const { kind, hasMapping, unloadedDex } = outline;
    const piece: Piece = {
      kind,
      hasMapping,
      unloadedDex,
      chain,
      isPlugin,
      classCount: 0,
      classes: [],
      usesMaps: false,
      hasDex: false,
      manifests: [],
    };
    this.pieces.push(piece);
    if (this.context.options.calls) this.callsByPiece.set(piece, new CallsBuilder());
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
