// Decides whether the calls of a program can be followed, and keeps its call graph for all that ask.
import { distinct, lazy } from "../collections.js";
import { LimitError } from "../errors.js";
import { outermost } from "../inputs/artifacts.js";
import type { Notice } from "../notices.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { Mentions } from "../reach/mentions.js";
import { Reachability } from "../reach/reachability.js";
import { Roots } from "../reach/roots.js";
import type { Unreadable } from "../report-types.js";

/** The classes of the runtimes whose scripts call Java by name. */
const SCRIPT_RUNTIMES: Record<string, string> = {
  "com.unity3d.player.UnityPlayer": "Unity",
  "mono.android.Runtime": "Xamarin",
  "mono.MonoPackageManager": "Xamarin",
  "com.tns.Runtime": "NativeScript",
  "com.tns.NativeScriptApplication": "NativeScript",
  "org.cocos2dx.lib.Cocos2dxActivity": "Cocos",
};

export class RunningCode {
  /** Why all code counts as running, where the user has not asked for that. Set once it has mattered. */
  notice: Notice | undefined;
  /** Set if the app is past a limit. */
  refusal: string | undefined;
  private reachability: Reachability | undefined;
  private isBroken = false;
  private readonly mentions: Mentions;
  private readonly roots = lazy(() => this.findRoots());
  private readonly withoutAssuming = lazy(
    () => new Reachability(this.program, new Roots(this.program, this.mentions, { assumesAll: false })),
  );
  private readonly javaRoots = lazy(
    () => new Roots(this.program, this.mentions, { assumesAll: this.roots().isAssumed, isForJava: true }),
  );
  private readonly forJava = lazy(() => new Reachability(this.program, this.javaRoots()));
  /** An input of the program that could not be read. */
  private readonly hole: Unreadable | undefined;

  constructor(private readonly program: Program) {
    this.mentions = new Mentions(program);
    const inputs = distinct(program.artifacts.map(({ name }) => outermost(name)));
    this.hole = program.holes.find(({ path }) => inputs.some((it) => path.startsWith(it)));
  }

  /** Whether all code outside a bundled library counts as running. */
  get isAssumed(): boolean {
    return this.isBroken || this.roots().isAssumed;
  }

  /** Whether a crash comes with the lines of the app's own code that lead to it. */
  get knowsOwnCalls(): boolean {
    return !this.isBroken && this.roots().hasOwnCode;
  }

  get hasGraph(): boolean {
    return this.reachability !== undefined && !this.isAssumed;
  }

  /** Puts a question to the call graph. There is no answer if that cannot be trusted. */
  ask<T>(question: (graph: Reachability) => T): T | undefined {
    const { program, hole } = this;
    if (this.isBroken || !program.hasMentions) return undefined;
    const answer = hole
      ? undefined
      : this.withinLimits(() => question((this.reachability ??= new Reachability(program, this.roots()))));
    // Code that could not be read may call anything.
    const problem =
      hole ?? program.index.problems[0] ?? (program.built ? undefined : program.looseTexts().problems[0]);
    if (problem) this.notice = { kind: "unread-calls", problem };
    this.isBroken = (problem ?? this.refusal) !== undefined;
    return this.isBroken ? undefined : answer;
  }

  /** The app's own calls lead where they do, even if all other code counts as running too. */
  askOfOwnCalls<T>(question: (graph: Reachability) => T): T | undefined {
    const { isAssumed, hasOwnCode } = this.roots();
    return hasOwnCode ? this.ask((graph) => question(isAssumed ? this.withoutAssuming() : graph)) : undefined;
  }

  /** It answers from the code that can be read, since counting all as running would say nothing. */
  askAboutJava<T>(question: (graph: Reachability) => T): T | undefined {
    return this.withinLimits(() => question(this.forJava()));
  }

  /** False for a class that the search for Java APIs cannot get to. */
  mayRunJavaIn(it: AppClass): boolean {
    return this.javaRoots().isInPlay(it);
  }

  /** Whether any way at all leads into one of the classes, whatever the branches. */
  mayRunAny(classes: readonly AppClass[]): boolean {
    if (classes.some((it) => this.roots().runsWhole(it))) return true;
    return classes.length > 0 && (this.ask((graph) => graph.mayRunAny(classes)) ?? true);
  }

  private withinLimits<T>(work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof LimitError)) throw error;
      this.refusal = error.message;
      return undefined;
    }
  }

  private findRoots(): Roots {
    const { program } = this;
    const runtime = Object.entries(SCRIPT_RUNTIMES).find(
      ([name]) => program.index.definitionsOf(name).length > 0,
    )?.[1];
    if (runtime) this.notice = { kind: "scripted", runtime };
    return new Roots(program, this.mentions, {
      assumesAll: program.assumeReachable || !program.hasMentions || runtime !== undefined,
    });
  }
}
