// Decides branches. An API level, a probe's answer, a constant or null is followed through registers, static final
// fields, small methods and their arguments. Other fields, and what a method's callers pass, are only likely to hold
// what the code puts there, since reflection and unseen code can put more.
import { Access, is } from "../code/access.js";
import { unconditional } from "../code/flow-queries.js";
import { type Decision, type Definition, Flow } from "../code/flow.js";
import {
  type Handler,
  type Instruction,
  type InvokeOp,
  isFieldAccess,
  isInvoke,
  isLookup,
  type MemberReference,
  nameOperandOf,
} from "../code/model.js";
import { getOrAdd, memoised } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { type CallGraph, Certainty, MethodNode, type Type } from "./call-graph.js";
import { bitOf, type CatchAlls, expectedBy } from "./caught.js";
import { asArgument, combined, mapped, OBJECT, targetsTaken, union, type Value } from "./constants.js";
import { FieldStores, type Stores } from "./field-stores.js";
import { ofJavaMember } from "./java-values.js";
import { type Assumptions, Memo, type Outcome } from "./memo.js";
import { Probes } from "./probes.js";
import type { Rta } from "./rta.js";

/** In instructions. */
const SMALL_METHOD = 150;
const MAX_CALLERS = 8;
/** In instructions, over the methods that are followed for the branches of one. Past it, values are unknown. */
const MAX_EFFORT = 20_000;
/** How many instructions deep an operand is followed inside one method. */
const MAX_STEPS = 8;

/** One run of a method. Without arguments, it stands for all the calls that the graph has. */
export interface Invocation {
  node: MethodNode;
  args?: readonly Value[];
}

export class ConstantPropagation {
  readonly probes: Probes;
  private readonly memo = new Memo();
  private readonly lookups = new WeakMap<Flow, Map<number, string>>();
  private readonly fields: FieldStores;
  private effort = 0;

  constructor(
    readonly graph: CallGraph,
    private readonly rta: Rta,
    private readonly catchAlls: CatchAlls,
  ) {
    this.probes = new Probes(graph.program.libraries, this.memo);
    this.fields = new FieldStores(graph);
  }

  isSure(node: MethodNode): boolean {
    return this.rta.reaches(node, Certainty.sure);
  }

  /** With `caller`, for the arguments of that one call. */
  flowUnder(
    assumptions: Assumptions,
    node: MethodNode,
    caller?: { node: MethodNode; at: number },
  ): Outcome<Flow | undefined> {
    this.effort = 0;
    return this.memo.under(assumptions, () => {
      const outer = caller && this.flowOf(caller);
      return this.flowOf({ node, args: outer && this.argumentsOf(caller, outer, caller.at) });
    });
  }

  /** The instructions of a flow that are sure to throw ClassNotFoundException, each with the name. */
  failedLookupsIn(flow: Flow): [number, string][] {
    return [...(this.lookups.get(flow) ?? [])].filter(([index]) => flow.decisionAt(index) === "throws");
  }

  private flowOf(call: Invocation): Flow | undefined {
    const body = this.graph.bodyOf(call.node);
    if (!body || (this.memo.depth > 0 && this.effort > MAX_EFFORT)) return undefined;
    // ART passes over a catch clause whose class is absent.
    const isSkipped = ({ type }: Handler): boolean =>
      this.probes.outcomeOfLoading(type, call.node.owner) === "throws";
    const decided = this.memo.get(`flow ${call.node.id} ${JSON.stringify(call.args)}`, () => {
      if (this.memo.depth > 1) this.effort += body.instructions.length;
      return new Flow(body, (flow, index) => this.decide(call, flow, index), isSkipped);
    });
    return decided ?? this.graph.flowOf(call.node);
  }

  private decide(call: Invocation, flow: Flow, index: number): Decision | undefined {
    const it = flow.instructions[index];
    if (it?.op === "class-literal")
      return flow.handlersAt(index).length > 0
        ? this.probes.outcomeOfLoading(it.subject, call.node.owner)
        : undefined;
    if (it && this.failsToLink(it, call.node.owner, expectedBy(flow.handlersAt(index), this.catchAlls)))
      return "throws";
    if (it && isInvoke(it)) return this.decideCall(call, flow, index, it);
    if (it?.op !== "jump" || it.operands.length === 0) return undefined;
    const left = this.operand(call, flow, index, 0);
    const right = left && it.operands.length > 1 ? this.operand(call, flow, index, 1) : [0];
    return targetsTaken(it.subject, left, right);
  }

  private decideCall(
    call: Invocation,
    flow: Flow,
    index: number,
    it: Instruction<InvokeOp>,
  ): Decision | undefined {
    if (!it.subject.descriptor.includes("Ljava/lang/String;")) return undefined;
    const fail = (className: string): Decision => {
      getOrAdd(this.lookups, flow, () => new Map<number, string>()).set(index, className);
      return "throws";
    };
    if (isLookup(it) && this.graph.nodesOf(this.graph.hierarchy.resolve(it.subject)).length === 0) {
      const [name, ...others] = this.operand(call, flow, index, nameOperandOf(it)) ?? [];
      const outcome = others.length === 0 ? this.probes.outcomeOfLoading(name) : undefined;
      return outcome === "throws" && this.probes.isName(name) ? fail(name) : outcome;
    }
    // Only a call with a class's name is worth following for this.
    const { isName } = this.probes;
    const hasName = it.operands.some((_, operand) =>
      flow
        .definitionsOf(index, operand)
        ?.some((at) =>
          at < 0 ? call.args?.[-1 - at]?.some(isName) : isName(flow.instructions[at]?.subject),
        ),
    );
    const node = hasName ? this.smallCalleeOf(it) : undefined;
    const inner = node && this.flowOf({ node, args: this.argumentsOf(call, flow, index) });
    const [[, name] = []] = inner ? this.failedLookupsIn(inner) : [];
    const returns = inner?.instructions.some(({ op }, at) => op === "return" && inner.isLive(at));
    return name !== undefined && !returns ? fail(name) : undefined;
  }

  /** Code that catches a linkage error by name probes for what it uses there, itself or in a small method. */
  private failsToLink(it: Instruction, user: AppClass, expected: number, followsCall = true): boolean {
    if (expected === 0 || !(isInvoke(it) || isFieldAccess(it)) || !this.memo.read("device")) return false;
    const error = this.probes.errorOfUsing(it.subject, user);
    if (error !== undefined) return (expected & bitOf(error)) !== 0;
    const callee = followsCall && isInvoke(it) ? this.smallCalleeOf(it) : undefined;
    const inner = callee && this.graph.flowOf(callee);
    return (
      inner?.body.handlers.length === 0 &&
      inner.instructions.some(
        (own, at) => unconditional(inner)[at] && this.failsToLink(own, user, expected, false),
      )
    );
  }

  private operand(call: Invocation, flow: Flow, index: number, operand: number, steps = MAX_STEPS): Value {
    const value =
      steps > 0
        ? union(flow.definitionsOf(index, operand), (it) => this.valueOf(call, flow, it, steps - 1))
        : undefined;
    return value?.length ? value : undefined;
  }

  private argumentsOf(call: Invocation, flow: Flow, index: number, steps = MAX_STEPS): Value[] {
    const it = flow.instructions[index];
    const hasReceiver = it?.op !== "invoke-static";
    return (it?.operands ?? []).map((_, operand) =>
      hasReceiver && operand === 0
        ? [OBJECT]
        : mapped(this.operand(call, flow, index, operand, steps >> 1), asArgument),
    );
  }

  private valueOf(call: Invocation, flow: Flow, definition: Definition, steps: number): Value {
    const it = flow.instructions[definition];
    if (!it) return call.args ? call.args[-1 - definition] : this.parameter(call.node, -1 - definition);
    const operand = (which: number): Value => this.operand(call, flow, definition, which, steps);
    switch (it.op) {
      case "constant":
        return [it.subject];
      case "new":
      case "array":
      case "class-literal":
      case "caught":
        return [OBJECT];
      case "cast":
        return operand(0);
      case "and":
      case "or":
      case "xor":
        return combined(it.op, operand(0), it.subject === undefined ? operand(1) : [it.subject]);
      case "get":
      case "get-static":
        return ofJavaMember(it.subject, operand) ?? this.field(it.subject);
    }
    if (!isInvoke(it)) return undefined;

    const node = this.smallCalleeOf(it);
    if (!node)
      return it.subject.owner === "java.lang.Class" && isLookup(it)
        ? [OBJECT]
        : ofJavaMember(it.subject, operand);
    const inner = { node, args: this.argumentsOf(call, flow, definition, steps) };
    return this.memo.get(`result ${node.id} ${JSON.stringify(inner.args)}`, () => {
      const run = this.flowOf(inner);
      const returns = run?.instructions.flatMap(({ op }, at) =>
        op === "return" && run.isLive(at) ? at : [],
      );
      return run && union(returns, (at) => this.operand(inner, run, at, 0));
    });
  }

  private smallCalleeOf(call: Instruction<InvokeOp>): MethodNode | undefined {
    const node = this.graph.boundCallee(call);
    return node && (this.graph.bodyOf(node)?.instructions.length ?? Infinity) <= SMALL_METHOD
      ? node
      : undefined;
  }

  private parameter(node: MethodNode, position: number): Value {
    if (position === 0 && !is(node.method, Access.static)) return [OBJECT];
    if (this.memo.read("trusts") === "none") return undefined;
    return this.memo.get(`parameter ${node.id} ${position}`, () => {
      let callers = 0;
      const value = union(this.rta.sureEdgesInto(node), ({ from, at, reason }) =>
        from instanceof MethodNode && !reason?.assumed && ++callers <= MAX_CALLERS
          ? this.passedAt(from, at, position)
          : undefined,
      );
      return callers > 0 ? value : undefined;
    });
  }

  /** Empty where the instruction cannot run. */
  private passedAt(node: MethodNode, at: number, operand: number): Value {
    const flow = this.flowOf({ node });
    return flow && (flow.isLive(at) ? this.operand({ node }, flow, at, operand) : []);
  }

  private field(reference: MemberReference): Value {
    const { owner, name } = reference;
    if (owner === "android.os.Build$VERSION" && name === "SDK_INT") return [this.memo.read("level")];

    const known = this.fields.storesOf(reference);
    const trust = !known || known.isSure ? "all" : this.memo.read("trusts");
    if (!known || trust === "none") return undefined;
    const value = this.memo.get(`field ${owner} ${name} ${reference.descriptor}`, () => this.storedBy(known));
    return value && trust !== "all" && this.isHandedToReflection(known.owner) ? undefined : value;
  }

  private storedBy(known: Stores): Value {
    const runs = ({ node }: { node: MethodNode }): boolean =>
      node.method.name === "<clinit>" || this.isSure(node);
    // A store that is known to run may settle it, which spares finding out about the others.
    const stores = known.stores.toSorted((a, b) => b.node.certainty - a.node.certainty);
    const stored = union(stores, (it) => (runs(it) ? this.passedAt(it.node, it.at, it.operand) : []));
    const initialisers = stored ? known.initialisers.filter(runs) : [];
    const isSet =
      initialisers.length > 0 &&
      initialisers.every(
        (it) =>
          !it.readsFirst && stores.some(({ node, at }) => node === it.node && this.isOnEveryWay(node, at)),
      );
    return isSet ? stored : union([stored, [known.initial]], (it) => it);
  }

  /** A deserialiser or an injector that has the class, or a subclass, can put anything in its fields. */
  private readonly isHandedToReflection = memoised((type: Type) =>
    this.rta.reachesAny(
      this.graph.subtypesOf(type).map((it) => it.at("named")),
      Certainty.sure,
    ),
  );

  /** An optimiser drops the stores of the value that a field starts with. */
  private isOnEveryWay(node: MethodNode, at: number): boolean {
    const flow = this.flowOf({ node });
    return flow !== undefined && unconditional(flow)[at] === 1;
  }
}
