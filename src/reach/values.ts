// Decides branches, on one API level and under one loading. A level, a probe's answer, a constant or null is
// followed through registers, final and private fields, small methods and their arguments.
import { type Decision, Flow, type Source } from "../code/flow.js";
import {
  type Body,
  type Handler,
  type Instruction,
  type InvokeOp,
  isInvoke,
  type MemberReference,
} from "../code/model.js";
import { isLookup } from "../code/name-parts.js";
import { getOrAdd } from "../collections.js";
import { Access, is } from "../platform/access.js";
import { platformClass } from "../platform/classes.js";
import { firstLevelOf } from "../platform/jdk-levels.js";
import { isWatchedClassName } from "../platform/packages.js";
import { type CallGraph, MethodNode, type Type } from "./call-graph.js";
import { asArgument, compared, conversionBy, keyOf, mapped, OBJECT, union, type Value } from "./constants.js";
import { FieldStores, isOnlyStoredByCode, mayRun } from "./field-stores.js";
import { Memo, type World } from "./memo.js";

/** In instructions. */
const SMALL_METHOD = 150;
const MAX_CALLERS = 8;
/** In instructions, over all methods that are followed for a value. Past it, such values are unknown. */
const MAX_EFFORT = 400_000;
/** How many instructions deep an operand is followed inside one method. */
const MAX_STEPS = 8;

/** One run of a method. Without arguments, it stands for all the calls that the graph has. */
interface Invocation {
  node: MethodNode;
  args?: readonly Value[];
}

export interface FailedLookup {
  className: string;
  /** The helper that makes the lookup, if the instruction is none itself. */
  inside?: { node: MethodNode; flow: Flow };
}

export class Values {
  private readonly memo = new Memo();
  private readonly bodies = new Map<MethodNode, Body | undefined>();
  private readonly plainFlows = new Map<MethodNode, Flow>();
  private readonly lookups = new WeakMap<Flow, Map<number, FailedLookup>>();

  private effort = 0;

  private readonly stores: FieldStores;

  constructor(private readonly graph: CallGraph) {
    this.stores = new FieldStores(
      graph,
      (node) => this.bodyOf(node),
      (node) => this.flowOf({ node }),
    );
  }

  bodyOf(node: MethodNode): Body | undefined {
    return getOrAdd(this.bodies, node, () => this.graph.bodyOf(node));
  }

  /** With no branch decided. */
  plainFlowOf(node: MethodNode): Flow | undefined {
    const body = this.bodyOf(node);
    return body && getOrAdd(this.plainFlows, node, () => new Flow(body));
  }

  /** Also says whether the flow would be the same on any level. */
  flowIn(world: World, node: MethodNode): { result: Flow | undefined; readsLevel: boolean } {
    return this.memo.in(world, () => this.flowOf({ node }));
  }

  /** The instructions of a flow that are sure to throw ClassNotFoundException. */
  failedLookupsIn(flow: Flow): [number, FailedLookup][] {
    return [...(this.lookups.get(flow) ?? [])].filter(([index]) => flow.decisionAt(index) === "throws");
  }

  /** Whether an operand is one of the strings in the code, and nothing that is put together or read. */
  isConstantName(node: MethodNode, at: number, operand: number): boolean {
    const { result } = this.memo.in({ level: 1 }, () => {
      const flow = this.plainFlowOf(node);
      return flow && this.operand({ node }, flow, at, operand);
    });
    return result?.every((it) => typeof it === "string" || it === 0) ?? false;
  }

  /** Forgets what rests on the graph's edges, for when more have been added. */
  reset(): void {
    this.memo.clear();
    this.effort = 0;
  }

  private flowOf(call: Invocation): Flow | undefined {
    const body = this.bodyOf(call.node);
    const key = `flow ${call.node.id} ${call.args?.map(keyOf).join() ?? "*"}`;
    // ART passes over a catch clause whose class is absent.
    const isSkipped = ({ type = "" }: Handler): boolean =>
      isWatchedClassName(type) && this.isPresent(type) === false;
    const isForValue = this.memo.depth > 0;
    if (isForValue && this.effort > MAX_EFFORT) return undefined;
    const decided =
      body &&
      this.memo.get(key, () => {
        if (isForValue) this.effort += body.instructions.length;
        return new Flow(body, (flow, index) => this.decide(call, flow, index), isSkipped);
      });
    return decided ?? this.plainFlowOf(call.node);
  }

  private decide(call: Invocation, flow: Flow, index: number): Decision | undefined {
    const it = flow.instructions[index];
    if (it?.op === "class-literal") {
      const isProbe = flow.handlersAt(index).length > 0 && isWatchedClassName(it.subject);
      return isProbe ? lookupDecision(this.isPresent(it.subject)) : undefined;
    }
    if (it && isInvoke(it)) return this.decideCall(call, flow, index, it);
    if (it?.op !== "jump" || it.operands.length === 0) return undefined;
    const { targets, comparison, keys = [] } = it.subject;
    const left = this.operand(call, flow, index, 0);
    const right = left && it.operands.length > 1 ? this.operand(call, flow, index, 1) : [0];
    const taken = union(left, (a) =>
      mapped(right, (b) => {
        if (!comparison) return typeof a === "number" ? targets.at(keys.indexOf(a)) : undefined;
        const holds = compared(comparison, a, b);
        return holds === undefined ? undefined : targets[1 - holds];
      }),
    )?.filter((target) => typeof target === "number");
    return taken?.length && taken.length < new Set(targets).size ? taken : undefined;
  }

  private decideCall(
    call: Invocation,
    flow: Flow,
    index: number,
    it: Instruction<InvokeOp>,
  ): Decision | undefined {
    if (!it.subject.descriptor.includes("Ljava/lang/String;")) return undefined;
    const fail = (lookup: FailedLookup): Decision => {
      if (!this.lookups.has(flow)) this.lookups.set(flow, new Map());
      this.lookups.get(flow)?.set(index, lookup);
      return "throws";
    };
    const callee = this.calleeOf(it, false);
    if (isLookup(it) && !callee) {
      const [name, ...others] = this.operand(call, flow, index, it.op === "invoke-static" ? 0 : 1) ?? [];
      if (typeof name !== "string" || others.length > 0) return undefined;
      const isPresent = this.isPresent(name);
      return isPresent === false ? fail({ className: name }) : lookupDecision(isPresent);
    }
    // Only a call with a class's name is worth following for this.
    const hasName = it.operands.some((_, operand) =>
      flow.sourcesOf(index, operand)?.some((source) => {
        const held = source < 0 ? call.args?.[-1 - source] : [flow.instructions[source]?.subject];
        return held?.some(
          (name) => typeof name === "string" && (isWatchedClassName(name) || firstLevelOf(name)),
        );
      }),
    );
    const node = hasName ? this.calleeOf(it, true) : undefined;
    const inner = node && this.flowOf({ node, args: this.argumentsOf(call, flow, index) });
    const [[, lookup] = []] = inner ? this.failedLookupsIn(inner) : [];
    const returns = inner?.instructions.some(({ op }, at) => op === "return" && inner.isLive(at));
    return node && inner && lookup && !returns
      ? fail({ className: lookup.className, inside: { node, flow: inner } })
      : undefined;
  }

  /** Undefined where the scan cannot tell. */
  private isPresent(className: string): boolean | undefined {
    const firstLevel = firstLevelOf(className);
    if (firstLevel !== undefined) return this.memo.level >= firstLevel;
    if (!isWatchedClassName(className)) return undefined;
    const { resolver } = this.memo;
    return resolver && resolver.absentAbove(className) === undefined;
  }

  private operand(call: Invocation, flow: Flow, index: number, operand: number, steps = MAX_STEPS): Value {
    const value =
      steps > 0
        ? union(flow.sourcesOf(index, operand), (it) => this.source(call, flow, it, steps - 1))
        : undefined;
    return value?.length ? value : undefined;
  }

  private argumentsOf(call: Invocation, flow: Flow, index: number, steps = MAX_STEPS): Value[] {
    const it = flow.instructions[index];
    const hasReceiver = it?.op !== "invoke-static";
    return (
      it?.operands.map((_, operand) =>
        hasReceiver && operand === 0
          ? [OBJECT]
          : mapped(this.operand(call, flow, index, operand, steps >> 1), asArgument),
      ) ?? []
    );
  }

  private source(call: Invocation, flow: Flow, source: Source, steps: number): Value {
    const it = flow.instructions[source];
    if (!it) return call.args ? call.args[-1 - source] : this.parameter(call.node, -1 - source);
    const operand = (which: number): Value => this.operand(call, flow, source, which, steps);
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
      case "xor": {
        const [left, right] = [operand(0), it.subject === undefined ? operand(1) : [it.subject]];
        return union(left, (a) =>
          mapped(right, (b) =>
            typeof a === "number" && typeof b === "number"
              ? { and: a & b, or: a | b, xor: a ^ b }[it.op]
              : undefined,
          ),
        );
      }
      case "get":
      case "get-static":
        return this.field(it.subject);
    }
    if (!isInvoke(it)) return undefined;
    const conversion = it.operands.length === 1 ? conversionBy(it.subject.owner, it.subject.name) : undefined;
    if (conversion) return mapped(operand(0), conversion);
    const node = this.calleeOf(it, true);
    if (!node) return it.subject.owner === "java.lang.Class" && isLookup(it) ? [OBJECT] : undefined;
    const inner = { node, args: this.argumentsOf(call, flow, source, steps) };
    return this.memo.get(`result ${node.id} ${inner.args.map(keyOf).join()}`, () => {
      const run = this.flowOf(inner);
      const returns = run?.instructions.flatMap(({ op }, at) =>
        op === "return" && run.isLive(at) ? at : [],
      );
      return run && union(returns, (at) => this.operand(inner, run, at, 0));
    });
  }

  /** The one method that a call can run, if it is the app's. */
  private calleeOf({ op, subject }: Instruction<InvokeOp>, mustBeSmall: boolean): MethodNode | undefined {
    const { graph } = this;
    if ((!mustBeSmall && subject.name !== "loadClass") || graph.type(subject.owner).definitions.length === 0)
      return undefined;
    const [node, twin] = graph.nodesOf(graph.resolver.resolve(subject));
    if (!node || !mustBeSmall) return node;
    const isBound =
      op !== "invoke-virtual" ||
      is(node.method, Access.private | Access.final) ||
      !graph.hasSubtypes(graph.type(subject.owner));
    const isSmall = (this.bodyOf(node)?.instructions.length ?? Infinity) <= SMALL_METHOD;
    return !twin &&
      isBound &&
      isSmall &&
      !mayBeReplaced(node.type) &&
      !is(node.type.declared ?? node.method, op === "invoke-virtual" ? Access.interface : 0)
      ? node
      : undefined;
  }

  private parameter(node: MethodNode, position: number): Value {
    if (position === 0 && !is(node.method, Access.static)) return [OBJECT];
    const edges = node.incoming.filter(
      ({ from, label }) => node.isDoubtful || (!(from?.isDoubtful ?? false) && !label?.doubt),
    );
    if (
      edges.length > MAX_CALLERS ||
      edges.some(({ from, label }) => !(from instanceof MethodNode) || label?.assumed)
    )
      return undefined;
    return this.memo.get(`parameter ${node.id} ${position}`, () =>
      union(edges, ({ from, at }) =>
        from instanceof MethodNode ? this.passedAt(from, at, position) : undefined,
      ),
    );
  }

  /** Empty where the instruction cannot run. */
  private passedAt(node: MethodNode, at: number, operand: number): Value {
    const flow = this.flowOf({ node });
    return flow && (flow.isLive(at) ? this.operand({ node }, flow, at, operand) : []);
  }

  private field(reference: MemberReference): Value {
    const { owner, name } = reference;
    if (owner === "android.os.Build$VERSION" && name.startsWith("SDK")) {
      if (name === "SDK_INT" || name === "SDK")
        return [name === "SDK" ? String(this.memo.level) : this.memo.level];
    } else if (owner === "java.lang.Boolean" && name !== "TYPE") return [[Number(name === "TRUE")]];
    const { graph } = this;
    const resolved = graph.type(owner).definitions.length > 0 ? graph.resolver.resolve(reference) : undefined;
    const type = resolved && graph.type(resolved.owner);
    const field = type && graph.fieldsOf(type).find((it) => it === resolved.members[0]);
    if (
      !type ||
      !field ||
      type.definitions.length > 1 ||
      mayBeReplaced(type) ||
      !isOnlyStoredByCode(field, type)
    )
      return undefined;

    return this.memo.get(`field ${type.name} ${name} ${field.descriptor}`, () => {
      const all = this.stores.storesIn(type).get(name + field.descriptor) ?? [];
      const { initialValue } = field;
      if (all.length === 0 && !is(field, Access.static)) return undefined;
      const stores = all.filter(({ node }) => mayRun(node));
      const stored = union(stores, ({ node, at }) =>
        this.passedAt(node, at, is(field, Access.static) ? 0 : 1),
      );
      if (!stored || (initialValue && initialValue.op !== "constant")) return undefined;
      return this.stores.isAlwaysStored(field, type, stores)
        ? stored
        : union([stored, [initialValue?.subject ?? 0]], (it) => it);
    });
  }
}

/** Android's copy of a bundled class can have other code. */
function mayBeReplaced(type: Type): boolean {
  return type.isWatched && platformClass(type.name) !== undefined;
}

function lookupDecision(isPresent: boolean | undefined): Decision | undefined {
  return isPresent === undefined ? undefined : isPresent ? "completes" : "throws";
}
