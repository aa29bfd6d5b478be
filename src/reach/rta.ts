// Rapid type analysis (Bacon and Sweeney, OOPSLA 1996) builds the call graph.
//
// A worklist holds the nodes that have become reachable. Visiting a method finds its call sites and the
// classes that it instantiates. Each virtual call site gets an edge to the method that each instantiated class
// selects for it, whichever of the two is found first. The fixed point is reached when a visit finds no new
// method, call site or class.
//
// It is reached twice: first by the sure edges, which make errors, and then with the doubtful ones of
// reflection.ts, which keep running code from being called unreached.
//
// Android, the JDK and the classes outside the slice are not looked into. Instead, an instantiated class's
// methods that override one of theirs are reachable as callbacks. Every branch counts as taken here, and every
// bundled class as loading. paths.ts then walks this one graph for each device, with the branches decided.
import { Access, is } from "../code/access.js";
import {
  isMethod,
  isStaticOp,
  isTypeUse,
  type Member,
  type MemberOp,
  type MemberReference,
  type Method,
  NONE,
} from "../code/model.js";
import { elementClass, resultClass } from "../code/names.js";
import { getOrAdd } from "../collections.js";
import type { Resolution, Signature } from "../link/hierarchy.js";
import { passesOn } from "../platform/framework.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import {
  CallGraph,
  CallNode,
  type Edge,
  edge,
  MethodNode,
  type Node,
  type Reason,
  type Type,
} from "./call-graph.js";
import { entryPointsOf } from "./entry-points.js";
import { KeptCode } from "./kept-code.js";
import { Reflection } from "./reflection.js";
import type { Roots } from "./roots.js";

const LAMBDA: Reason = { assumed: "a lambda or method reference" };
const CALLBACK: Reason = { assumed: "called back by Android or the JDK" };
const CALLED_BY_LIBRARY: Reason = { assumed: "called back by a library" };
const BY_REFLECTION: Reason = { assumed: "created by reflection" };

export function buildCallGraph(program: Program, slice: ReadonlySet<AppClass>, roots: Roots): CallGraph {
  const graph = new CallGraph(program, slice);
  const keepRules = new KeptCode(graph, roots);
  new Rta(graph, new Reflection(graph, roots), keepRules).run([
    ...entryPointsOf(graph, roots),
    ...keepRules.entryPoints(),
  ]);
  return graph;
}

class Rta {
  private reach: Node["reach"] = "sure";
  private readonly worklist: Node[] = [];
  private readonly doubtful: Edge[] = [];
  private readonly waiting = new Map<Node, Edge[]>();
  /** The slice's classes and their supertypes. A call on one of these can lead into the slice. */
  private readonly receivers: Set<string>;
  /** The classes that have a library's class among their supertypes. No other can fail to load. */
  private readonly mayFailToLoad: Set<string>;
  /** Calls on a class for which no object had been found. */
  private readonly unexplained = new Map<Type, Edge[]>();
  /** The classes that running code tests for, and so does not count on. */
  private readonly tested = new Set<string>();

  constructor(
    private readonly graph: CallGraph,
    private readonly reflection: Reflection,
    private readonly keepRules: KeptCode,
  ) {
    const { index, sites } = graph.program;
    const supertypes = new Set(graph.slice);
    for (const it of supertypes) for (const supertype of index.supertypesOf(it)) supertypes.add(supertype);
    this.receivers = new Set(Array.from(supertypes, (it) => it.name));
    const inheriting = [...graph.slice].filter((it) =>
      sites.get(it)?.some(({ kind }) => kind === "extends" || kind === "implements"),
    );
    this.mayFailToLoad = new Set(inheriting.map((it) => it.name));
  }

  run(entryPoints: readonly Edge[]): void {
    entryPoints.forEach(this.add);
    do this.drain();
    while (this.explainOneObject());
    this.reach = "possible";
    this.doubtful.forEach(this.add);
    this.drain();
  }

  private readonly add = (it: Edge): void => {
    const { from, to, needs } = it;
    if (it.reason?.doubt !== undefined && this.reach === "sure") this.doubtful.push(it);
    else if (needs && !needs.reach) getOrAdd(this.waiting, needs, () => []).push(it);
    else {
      (from?.outgoing ?? this.graph.entryPoints).push(it);
      to.incoming.push(it);
      needs?.enables.push(it);
      if (!to.reach) this.worklist.push(to);
      to.reach ??= this.reach;
    }
  };

  private drain(): void {
    for (let node; (node = this.worklist.pop());) {
      this.waiting.get(node)?.forEach(this.add);
      if (node instanceof MethodNode) this.visitMethod(node);
      else if (node instanceof CallNode) this.visitCall(node);
      else this.visitStage(node);
    }
  }

  private visitMethod(node: MethodNode): void {
    const body = this.graph.bodyOf(node);
    if (!body) return;
    const { instructions } = body;
    for (let at = 0, it; (it = instructions[at]); at++) {
      if (typeof it.subject === "object") {
        if (it.op === "method-handle") this.useMember(node, at, it.subject.op, it.subject.member, LAMBDA);
        else if (it.op !== "jump") this.useMember(node, at, it.op, it.subject);
      } else if (it.op === "dynamic") {
        // The result is a lambda, whose interface may have default methods.
        const made = this.graph.findInSlice(resultClass(it.subject) ?? "");
        if (made) this.add(edge(node, made.at("instantiated"), undefined, at));
      } else if (it.op === "new") this.instantiate(node, at, it.subject);
      else if (isTypeUse(it)) this.load(node, at, elementClass(it.subject) ?? "");
      if (it.op === "instanceof") this.tested.add(it.subject);
    }
    this.reflection.edgesFromMethod(node, body).forEach(this.add);
  }

  private useMember(
    from: MethodNode,
    at: number,
    op: MemberOp,
    member: MemberReference,
    later?: Reason,
  ): void {
    if (op === "get" || op === "put" || !this.receivers.has(member.owner)) return;
    const { graph } = this;
    const { hierarchy } = graph;
    const named = graph.type(member.owner);
    if (later && member.name === "<init>") this.instantiate(from, at, named.name);
    if (named !== from.type) this.load(from, at, named.name);

    const call = op === "invoke-virtual" ? graph.callOf(named, member) : undefined;
    if (call && !call.resolved?.members.every((it) => is(it, Access.private))) {
      const added = edge(from, call, later, at);
      this.add(added);
      if (named.instantiatedSubtypes.length === 0 && named.isInSlice && !named.isBundled)
        getOrAdd(this.unexplained, named, () => []).push(added);
      return;
    }
    const reason = named.isBundled && named !== from.type ? { ...later, viaBundled: named.name } : later;
    // A call of a superclass's method starts at the direct superclass, whichever class it names.
    const superName = hierarchy.hasFlag(named.name, Access.interface)
      ? named.name
      : (from.owner.code.superName ?? "");
    for (const resolved of op === "invoke-super"
      ? hierarchy.select(superName, member)
      : [hierarchy.resolve(member)]) {
      const declarer = graph.findInSlice(resolved?.owner.name ?? named.name);
      if (!declarer) continue;
      if (isStaticOp(op) && declarer !== from.type)
        this.add(edge(from, declarer.at("initialised"), reason, at));
      if (isMethod(member))
        for (const callee of graph.nodesOf(resolved)) this.add(edge(from, callee, reason, at));
    }
  }

  private visitCall(call: CallNode): void {
    const { type } = call;
    call.isVisited = true;
    for (const receiver of type.instantiatedSubtypes) this.dispatch(call, receiver);
    for (const named of type.namedSubtypes) this.instantiateNamed(call, named);
  }

  /** A class that running code both names and may call is made by a deserialiser or an injector, whoever else makes it. */
  private instantiateNamed(call: CallNode, named: Type): void {
    this.add(edge(call, named.at("instantiated by reflection"), BY_REFLECTION, NONE, named.at("named")));
  }

  private dispatch(call: CallNode, receiver: Type): void {
    for (const callee of this.selected(receiver, call.called, call.resolved))
      this.add(edge(call, callee, undefined, NONE, receiver.at("instantiated")));
  }

  private selected(receiver: Type, called: Signature, resolved?: Resolution): MethodNode[] {
    const { graph } = this;
    return graph.hierarchy
      .select(receiver.name, called, resolved)
      .flatMap((it) => (graph.findInSlice(it.owner.name) ? graph.nodesOf(it) : []));
  }

  private instantiate(from: Node, at: number, name: string): void {
    const type = this.graph.findInSlice(name);
    if (type)
      for (const stage of ["initialised", "instantiated"] as const)
        this.add(edge(from, type.at(stage), undefined, at));
  }

  private load(from: Node, at: number, name: string): void {
    if (this.mayFailToLoad.has(name)) this.add(edge(from, this.graph.type(name).at("loaded"), undefined, at));
  }

  private visitStage(node: Node): void {
    const { graph } = this;
    const { kind, type } = node;
    if (kind === "instantiated") this.visitInstantiated(node);
    else if (kind === "initialised") this.visitInitialised(node);
    else if (kind === "named" && !graph.hierarchy.hasFlag(type.name, Access.abstract)) {
      for (const it of graph.supertypesOf(type).filter(({ isInSlice }) => isInSlice)) {
        it.namedSubtypes.push(type);
        for (const call of it.calls.values()) if (call.isVisited) this.instantiateNamed(call, type);
      }
    } else if (kind === "loaded") {
      for (const it of graph.supertypesOf(type))
        if (it.isInSlice && it !== type) this.add(edge(node, it.at("loaded")));
      this.keepRules.edgesFrom(node).forEach(this.add);
    } else if (kind === "instantiated by reflection") {
      this.instantiate(node, NONE, type.name);
      for (const it of graph.methodsOf(type, ({ name }) => name === "<init>")) this.add(edge(node, it));
    }
    this.reflection.edgesFromStage(node).forEach(this.add);
  }

  private visitInitialised(node: Node): void {
    const { graph } = this;
    const { type } = node;
    const isInterface = ({ name }: Type): boolean => graph.hierarchy.hasFlag(name, Access.interface);
    const hasDefaults = (it: Type): boolean =>
      graph.methodsOf(it, (method) => !is(method, Access.abstract | Access.static)).length > 0;
    this.add(edge(node, type.at("loaded")));
    for (const it of isInterface(type) ? [] : graph.supertypesOf(type).slice(1))
      if (it.isInSlice && (!isInterface(it) || hasDefaults(it))) this.add(edge(node, it.at("initialised")));
    for (const it of graph.methodsOf(type, ({ name }) => name === "<clinit>")) this.add(edge(node, it));
  }

  private visitInstantiated(node: Node): void {
    const { graph } = this;
    const { type } = node;
    const supertypes = graph.supertypesOf(type);
    for (const it of supertypes) {
      if (it.definitions.length > 0) it.instantiatedSubtypes.push(type);
      for (const call of it.calls.values()) if (call.isVisited) this.dispatch(call, type);
    }
    const outside = supertypes.filter((it) => !it.isInSlice || graph.program.libraries.androidClass(it.name));
    const mayBeCalledBack = (method: Method): boolean =>
      !is(method, Access.static | Access.private | Access.abstract) &&
      method.name !== "<init>" &&
      outside.some((it) => this.canCallBack(it, method));
    for (const candidate of supertypes.flatMap((it) =>
      it.isInSlice ? graph.methodsOf(it, mayBeCalledBack) : [],
    )) {
      if (candidate.type !== type && !this.selected(type, candidate.method).includes(candidate)) continue;
      const callers = outside.filter((it) => this.canCallBack(it, candidate.method));
      const unseen = callers.find((it) => !it.isInSlice);
      if (unseen)
        this.add(edge(node, candidate, unseen.definitions.length > 0 ? CALLED_BY_LIBRARY : CALLBACK));
      // A bundled class calls back only where Android's copy has taken its place.
      else for (const { name } of callers) this.add(edge(node, candidate, { ...CALLBACK, viaAndroid: name }));
    }
  }

  private canCallBack({ name, isInSlice }: Type, method: Member): boolean {
    const { hierarchy, program } = this.graph;
    const android = program.libraries.androidClass(name);
    if (android?.hasKnownMembers && android.code.methods.some((it) => it.name === method.name)) return true;
    if (isInSlice) return false;
    if (hierarchy.isApps(name) || android?.hasKnownMembers)
      return hierarchy.declaredIn(name, method) !== undefined;
    return passesOn(name, method.name) ?? is(method, Access.public | Access.protected);
  }

  /** A concrete class that running code calls, and no running code instantiates, was instantiated somehow. */
  private explainOneObject(): boolean {
    for (const [type, calls] of this.unexplained) {
      this.unexplained.delete(type);
      if (type.instantiatedSubtypes.length > 0 || this.tested.has(type.name)) continue;
      if (this.graph.hierarchy.hasFlag(type.name, Access.abstract)) continue;
      for (const { from, at } of calls)
        this.add(edge(from, type.at("instantiated by reflection"), BY_REFLECTION, at));
      return true;
    }
    return false;
  }
}
