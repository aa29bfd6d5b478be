// Rapid type analysis (Bacon and Sweeney, OOPSLA 1996) builds the call graph.
//
// A worklist holds the nodes that have become reachable. Visiting a method finds its call sites and the
// classes that it creates, which are the runtime types. Each virtual call site gets an edge to the method
// that each runtime type selects for it, whichever of the two is found first. The fixed point is reached when
// a visit finds no new method, call site or runtime type.
//
// Android, the JDK and the classes outside the slice are not looked into. Instead, a runtime type's methods
// that override one of theirs are reachable as callbacks. Reflection has two rules, in reflection.ts and doubts.ts.
//
// Every branch counts as taken here, and every bundled class as loading. paths.ts then walks this one graph
// for each way of loading, with the branches decided.
import {
  type Body,
  type Instruction,
  isTypeUse,
  type Member,
  type MemberOp,
  type MemberReference,
  NONE,
} from "../code/model.js";
import { elementClass, resultClass } from "../code/names.js";
import { getOrAdd } from "../collections.js";
import type { Resolution } from "../link/resolver.js";
import { Access, is } from "../platform/access.js";
import { overridableNames, platformClass } from "../platform/classes.js";
import {
  type CallGraph,
  type Edge,
  type Label,
  MethodNode,
  Node,
  type Type,
  type VirtualCall,
} from "./call-graph.js";

const LAMBDA: Label = { assumed: "a lambda or method reference" };
const CALLBACK: Label = { assumed: "called back by Android or the JDK" };
const CALLED_BY_LIBRARY: Label = { assumed: "called back by a library" };
const ANNOTATED: Label = { assumed: "has a runtime annotation" };
const NATIVE: Label = { assumed: "native code can call it" };
const BY_REFLECTION: Label = { assumed: "created by reflection" };
export const KEPT: Label = { assumed: "kept by an SDK's rules" };

/** Serialisation calls these, although they override nothing. */
const SERIAL_HOOKS = ["readObject", "readObjectNoData", "readResolve", "writeObject", "writeReplace"];

/** Annotations for compilers and checkers. Some are kept at run time, but no framework calls a method for them. */
const INERT_ANNOTATION =
  /^(kotlin|org\.checkerframework|org\.jspecify|com\.google\.errorprone|org\.jetbrains\.annotations)\.|\.(Deprecated|SafeVarargs|Nullable|No[nt][nN]ull|CheckForNull|CheckReturnValue|GuardedBy|VisibleForTesting|Beta)$/;

/** What else is to be done for a node. */
export interface Visitor {
  method(node: MethodNode, body: Body): void;
  stage(node: Node): void;
}

export class Rta {
  /** Marks the nodes that are reached from now on. */
  isDoubting = false;
  private readonly gathered = new Map<Node, readonly Node[]>();
  private readonly worklist: Node[] = [];
  /** The supertypes of the slice's classes. A call on one of these can lead into the slice. */
  private readonly receivers = new Set<string>();
  /** Call sites on a concrete class for which no object had been found. */
  private readonly unexplained = new Map<Type, { from: Node; at: number }[]>();

  constructor(
    private readonly graph: CallGraph,
    private readonly visitor: Visitor,
  ) {
    const above = new Set(graph.slice);
    for (const it of above) {
      this.receivers.add(it.name);
      for (const supertype of graph.index.supertypesOf(it)) above.add(supertype);
    }
  }

  link(from: Node | undefined, to: Node, at = NONE, label?: Label, needs?: Node): void {
    const edge: Edge = { from, to, at, needs, label };
    (from?.outgoing ?? this.graph.entryPoints).push(edge);
    to.incoming.push(edge);
    if (needs) (needs.enables ??= []).push(edge);
    if (to.isReached) return;
    to.isReached = true;
    to.isDoubtful = this.isDoubting;
    this.worklist.push(to);
  }

  /** A node that leads to all of these, once it is reached. */
  gather(type: Type, targets: readonly Node[]): Node {
    const node = new Node("sdk", type);
    this.gathered.set(node, targets);
    return node;
  }

  /** Visits at most this many nodes, and says whether the fixed point is still ahead. */
  advance(steps: number): boolean {
    for (let left = steps; left > 0; left--) {
      const node = this.worklist.pop();
      if (node instanceof MethodNode) this.visitMethod(node);
      else if (node) this.visitStage(node);
      else if (!this.explainOneObject()) return false;
    }
    return true;
  }

  private visitMethod(node: MethodNode): void {
    const body = this.graph.bodyOf(node);
    if (!body) return;
    const { instructions } = body;
    for (let at = 0, it; (it = instructions[at]); at++) {
      if (typeof it.subject === "object") {
        if (it.op === "method-handle") this.useHandle(node, at, it.subject.op, it.subject.member);
        else if (it.op !== "jump") this.useMember(node, at, it.op, it.subject, undefined, instructions);
      } else if (it.op === "dynamic") {
        // The result is a lambda, whose interface may have default methods.
        const made = this.graph.type(resultClass(it.subject) ?? "");
        if (made.isInSlice) this.link(node, made.at("created"), at);
      } else if (isTypeUse(it)) {
        const type = this.graph.type(elementClass(it.subject) ?? "");
        if (it.op === "new") this.create(node, at, type);
        else this.load(node, at, type);
      }
    }
    this.visitor.method(node, body);
  }

  private useHandle(from: MethodNode, at: number, op: MemberOp, member: MemberReference): void {
    if (member.name === "<init>") this.create(from, at, this.graph.type(member.owner));
    this.useMember(from, at, op, member, LAMBDA, []);
  }

  private useMember(
    from: MethodNode,
    at: number,
    op: MemberOp,
    reference: MemberReference,
    later: Label | undefined,
    code: readonly Instruction[],
  ): void {
    if (op === "get" || op === "put" || !this.receivers.has(reference.owner)) return;
    const { graph } = this;
    const named = graph.type(reference.owner);
    const isOfOwnClass = named === from.type;
    // A call of a superclass's method starts at the direct superclass, whichever class it names.
    const isOfSuperclass =
      op === "invoke-super" && !is(graph.resolver.headerOf(named.name) ?? { flags: 0 }, Access.interface);
    const resolved = graph.resolver.resolve(
      isOfSuperclass ? { ...reference, owner: from.type.declared?.superName ?? named.name } : reference,
    );
    const label = named.isWatched && !isOfOwnClass ? { ...later, viaBundled: named.name } : later;
    if (!isOfOwnClass) this.load(from, at, named);

    if (op === "invoke-virtual" && !resolved?.members.every((it) => is(it, Access.private))) {
      this.link(from, this.callSite(named, reference, resolved), at, later);
      const mayBeUnexplained = named.createdSubtypes.length === 0 && named.isInSlice && !named.isWatched;
      if (mayBeUnexplained && !code.some((it) => it.op === "instanceof" && it.subject === named.name))
        getOrAdd(this.unexplained, named, () => []).push({ from, at });
      return;
    }
    const declarer = graph.type(resolved?.owner ?? named.name);
    if (op.endsWith("static") && declarer.isInSlice && declarer !== from.type)
      this.link(from, declarer.at("initialised"), at, label);
    if (declarer.isInSlice) for (const callee of graph.nodesOf(resolved)) this.link(from, callee, at, label);
  }

  private callSite(named: Type, called: MemberReference, resolved: Resolution | undefined): Node {
    return getOrAdd(named.virtualCalls, called.name + called.descriptor, () => {
      const site = { node: new Node("call", named), called, resolved };
      for (const receiver of named.createdSubtypes) this.dispatch(site, receiver);
      return site;
    }).node;
  }

  private dispatch({ node, called, resolved }: VirtualCall, receiver: Type): void {
    for (const callee of this.selected(receiver, called, resolved))
      this.link(node, callee, NONE, undefined, receiver.at("created"));
  }

  private selected(receiver: Type, called: VirtualCall["called"], resolved?: Resolution): MethodNode[] {
    const { graph } = this;
    return graph.resolver
      .select(receiver.name, called, resolved)
      .flatMap((it) => graph.nodesOf(it))
      .filter(({ type }) => type.isInSlice);
  }

  private create(from: Node, at: number, type: Type): void {
    if (!type.isInSlice) return;
    this.link(from, type.at("initialised"), at);
    this.link(from, type.at("created"), at);
  }

  /** Only a class with a watched supertype can fail to load, so only those are followed. */
  private load(from: Node, at: number, type: Type): void {
    if (!type.isInSlice) return;
    type.canFailToLoad ??= this.graph.lineageOf(type).some((it) => it.isWatched);
    if (type.canFailToLoad) this.link(from, type.at("loaded"), at);
  }

  private visitStage(node: Node): void {
    const { graph } = this;
    const { kind, type } = node;
    if (kind === "created") this.visitRuntimeType(node);
    else if (kind === "initialised") this.visitInitialised(node);
    else if (kind === "sdk") for (const target of this.gathered.get(node) ?? []) this.link(node, target);
    else if (kind === "loaded") {
      const { superName = "", interfaces = [] } = graph.resolver.headerOf(type.name) ?? {};
      for (const name of [superName, ...interfaces]) this.load(node, NONE, graph.type(name));
    } else if (kind === "named") {
      this.create(node, NONE, type);
      for (const it of graph.methodsOf(type)) if (it.method.name === "<init>") this.link(node, it);
    } else if (kind === "opened") {
      this.link(node, type.at("named"));
      for (const owner of graph.lineageOf(type).filter((it) => it.isInSlice && !it.isWatched))
        for (const it of graph.methodsOf(owner))
          if (owner === type || (is(it.method, Access.public) && it.method.name !== "<init>"))
            this.link(node, it);
    }
    this.visitor.stage(node);
  }

  private visitInitialised(node: Node): void {
    const { graph } = this;
    const { type } = node;
    const methods = graph.methodsOf(type);
    this.load(node, NONE, type);
    for (const above of is(type.declared ?? { flags: 0 }, Access.interface) ? [] : graph.lineageOf(type)) {
      const hasDefaults = (): boolean =>
        is(above.declared ?? { flags: 0 }, Access.interface) &&
        above.methods.some((it) => !is(it.method, Access.abstract | Access.static));
      if (above.isInSlice && (above.name === type.declared?.superName || hasDefaults()))
        this.link(node, above.at("initialised"));
    }
    for (const it of methods) {
      const isMarked = it.method.annotations.some(
        ({ type = "", retention }) => retention === "runtime" && !INERT_ANNOTATION.test(type),
      );
      if (it.method.name === "<clinit>") this.link(node, it);
      else if (isMarked) this.link(node, it, NONE, ANNOTATED);
    }
    for (const it of type.keptMethods) this.link(node, it, NONE, KEPT);
    if (!type.isWatched && methods.some((it) => is(it.method, Access.native))) {
      this.link(node, type.at("created"), NONE, NATIVE);
      for (const it of methods) this.link(node, it, NONE, NATIVE);
    }
  }

  private visitRuntimeType(node: Node): void {
    const { graph } = this;
    const { type } = node;
    const lineage = graph.lineageOf(type);
    for (const above of lineage) {
      if (above.definitions.length > 0) above.createdSubtypes.push(type);
      for (const site of above.virtualCalls.values()) this.dispatch(site, type);
    }
    const outside = lineage.filter((it) => !it.isInSlice || platformClass(it.name));
    for (const owner of lineage.filter((it) => it.isInSlice)) {
      for (const candidate of graph.methodsOf(owner)) {
        const { method } = candidate;
        const isHook = SERIAL_HOOKS.includes(method.name);
        if (isHook && is(method, Access.private)) this.link(node, candidate, NONE, CALLBACK);
        if (is(method, Access.static | Access.private | Access.abstract) || method.name === "<init>")
          continue;
        const callers = outside.filter((it) => this.canCallBack(it, method));
        if (
          (callers.length === 0 && !isHook) ||
          (owner !== type && !this.selected(type, method).includes(candidate))
        )
          continue;
        // A bundled class calls back only where Android's copy has taken its place.
        const sure = callers.find((it) => !it.isInSlice);
        if (sure ?? isHook) this.link(node, candidate, NONE, sure?.declared ? CALLED_BY_LIBRARY : CALLBACK);
        else
          for (const { name } of callers)
            this.link(node, candidate, NONE, { ...CALLBACK, viaPlatform: name });
      }
    }
  }

  private canCallBack(supertype: Type, method: Member): boolean {
    if (!supertype.isInSlice && supertype.declared)
      return this.graph.resolver.declaredIn(supertype.name, method) !== undefined;
    return overridableNames(supertype.name)?.has(method.name) ?? is(method, Access.public | Access.protected);
  }

  /** A concrete class that running code calls, and no running code creates, was created somehow. */
  private explainOneObject(): boolean {
    for (const [type, sites] of this.unexplained) {
      this.unexplained.delete(type);
      if (type.createdSubtypes.length > 0 || is(type.declared ?? { flags: 0 }, Access.abstract)) continue;
      for (const { from, at } of sites) this.link(from, type.at("named"), at, BY_REFLECTION);
      return true;
    }
    return false;
  }
}
