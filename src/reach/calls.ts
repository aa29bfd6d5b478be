// The edges that the code itself makes: calls, virtual dispatch, and the steps by which it sets a class up.
//
// Android, the JDK and the SDKs that much else is built on are not searched for virtual calls. Instead, a method that
// overrides one of theirs is a callback, which runs once its class is instantiated.
import { Access, is } from "../code/access.js";
import { isStaticOp, type Member, NONE } from "../code/model.js";
import { packageOf } from "../code/names.js";
import { lazy } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import { isVisibleToAll, type Resolution } from "../program/hierarchy.js";
import {
  type CallGraph,
  CallNode,
  type Edge,
  edge,
  MethodNode,
  type Node,
  type Reason,
  type Type,
} from "./call-graph.js";
import type { Roots } from "./roots.js";
import type { Use, Uses } from "./uses.js";

const LAMBDA: Reason = { assumed: "lambda" };
export const CALLBACK: Reason = { assumed: "callback" };
const CALLED_BY_LIBRARY: Reason = { assumed: "library-callback" };
const BY_REFLECTION: Reason = { assumed: "created-by-reflection" };

export class Calls {
  constructor(
    private readonly graph: CallGraph,
    private readonly uses: Uses,
    private readonly roots: Roots,
  ) {}

  edgesInto(node: Node): Edge[] {
    const { graph, uses } = this;
    const { type } = node;
    const calls = (some: readonly Use[]): Edge[] =>
      some.flatMap((it) =>
        this.isVirtual(it) ? edge(it.from, node, it.isHandle ? LAMBDA : undefined, it.at) : [],
      );
    const fromUses = (isWanted: (use: Use) => boolean): Edge[] =>
      uses.of(type).flatMap((it) => (isWanted(it) ? edge(it.from, node, undefined, it.at) : []));
    const isInterface = graph.hierarchy.hasFlag(type.name, Access.interface);
    if (node instanceof MethodNode) return [...this.directCallsOf(node), ...this.virtualCallsOf(node)];
    if (node instanceof CallNode) return calls(uses.naming(type, node.called));
    switch (node.kind) {
      case "any call":
        return calls(uses.of(type));
      case "instantiated":
        // The result of a dynamic call is a lambda, whose interface may have default methods.
        return fromUses((it) => isCreation(it) || (it.op === "dynamic" && isInterface));
      case "initialised":
        return [...fromUses(isCreation), ...this.initialisationsOf(node)];
      case "loaded":
        return [
          ...fromUses(({ from, member }) => !member || from.type !== type),
          edge(type.at("initialised"), node),
          ...graph.directSubtypesOf(type).map((it) => edge(it.at("loaded"), node)),
        ];
      case "instantiated by reflection":
        return graph.hierarchy.hasFlag(type.name, Access.abstract) ? [] : this.callsThatNeedAnObject(node);
      default:
        return [];
    }
  }

  private isVirtual({ op, member }: Use): boolean {
    const resolved = op === "invoke-virtual" && member && this.graph.hierarchy.resolve(member);
    return resolved !== false && !resolved?.members.every((it) => is(it, Access.private));
  }

  private directCallsOf(node: MethodNode): Edge[] {
    const { graph } = this;
    const isTarget = (use: Use): boolean => this.resolve(use).some((it) => graph.nodesOf(it).includes(node));
    return this.uses
      .ofMember(node.type, node.method)
      .flatMap((it) => (!this.isVirtual(it) && isTarget(it) ? this.edgeOfMemberUse(it, node) : []));
  }

  private resolve({ op, member, from }: Use): Resolution[] {
    const { hierarchy } = this.graph;
    if (!member) return [];
    if (op !== "invoke-super") return [hierarchy.resolve(member) ?? []].flat();
    const isOfInterface = hierarchy.hasFlag(member.owner, Access.interface);
    return hierarchy.select(isOfInterface ? member.owner : (from.owner.code.superName ?? ""), member);
  }

  private edgeOfMemberUse({ from, at, member, isHandle }: Use, to: Node): Edge {
    const named = this.graph.type(member?.owner ?? "");
    const later = isHandle ? LAMBDA : undefined;
    return edge(
      from,
      to,
      named.isBundled && named !== from.type ? { ...later, viaBundled: named.name } : later,
      at,
    );
  }

  /** A class is initialised by a use of its static members, and before its subclasses. */
  private initialisationsOf(node: Node): Edge[] {
    const { graph } = this;
    const { type } = node;
    const isInterface = ({ name }: Type): boolean => graph.hierarchy.hasFlag(name, Access.interface);
    const hasDefaults = (): boolean =>
      graph.methodsOf(type, (it) => !is(it, Access.abstract | Access.static)).length > 0;
    const subtypes = graph.subtypesOf(type);
    const heirsOfInterface = (): Type[] => (hasDefaults() ? subtypes : []);
    const heirs = isInterface(type) ? heirsOfInterface() : graph.directSubtypesOf(type);
    const isOfType = (use: Use): boolean =>
      (this.resolve(use)[0]?.owner.name ?? use.member?.owner) === type.name;
    return [
      ...subtypes
        .flatMap((it) => this.uses.of(it))
        .filter((it) => isStaticOp(it.op) && it.from.type !== type && isOfType(it))
        .map((it) => this.edgeOfMemberUse(it, node)),
      ...heirs.filter((it) => !isInterface(it)).map((it) => edge(it.at("initialised"), node)),
    ];
  }

  /** For each class that selects the method: from the calls on its supertypes, and from its objects as a callback. */
  private virtualCallsOf(node: MethodNode): Edge[] {
    const { graph } = this;
    const { hierarchy } = graph;
    const { method } = node;
    if (method.name === "<clinit>") return [edge(node.type.at("initialised"), node)];
    if (method.name === "<init>" || is(method, Access.static | Access.private | Access.abstract)) return [];
    return graph.subtypesOf(node.type).flatMap((receiver) => {
      const object = receiver.at("instantiated");
      const supertypes = graph.supertypesOf(receiver);
      const selects = (resolved?: Resolution): boolean =>
        hierarchy.select(receiver.name, method, resolved).some((it) => it.members.includes(method));
      const isSelected = selects();
      const isSearched = (it: Type): boolean => this.isSearched(it, node.type);
      const hasMethod = ({ type, resolved }: CallNode): boolean =>
        resolved !== undefined || graph.supertypesOf(type).some((it) => hierarchy.mayHaveUnknown(it.name));
      const calls = supertypes
        .filter(isSearched)
        .map((it) => graph.callOf(it, method))
        .filter(
          (it) =>
            hasMethod(it) &&
            (it.resolved && !isVisibleToAll(it.resolved) ? selects(it.resolved) : isSelected),
        );
      const callers = isSelected
        ? supertypes.filter((it) => this.canCallBack(it, method, isSearched(it)))
        : [];
      const unseen = callers.find((it) => !isSearched(it));
      // A bundled class calls back only where Android's copy has taken its place.
      const reasons = unseen
        ? [unseen.definitions.length > 0 ? CALLED_BY_LIBRARY : CALLBACK]
        : callers.map(({ name }) => ({ ...CALLBACK, viaAndroid: name }));
      return [
        ...calls.map((it) => edge(it, node, undefined, NONE, object)),
        ...reasons.map((it) => edge(object, node, it)),
      ];
    });
  }

  /** A callback is a guess, where a call can be checked. This must depend on the app alone, and not on what is checked. */
  private isSearched(
    { name, definitions: [supertype] }: Type,
    { name: subtype, definitions }: Type,
  ): boolean {
    const { roots } = this;
    if (!supertype) return false;
    return (
      ALL_LIBRARIES.isDetachable(name) ||
      definitions.some((it) => roots.sdkOf(it) === roots.sdkOf(supertype)) ||
      // An SDK can come in several jars, whose packages then start alike.
      subtype.startsWith(`${packageOf(name)}.`) ||
      roots.isWorthSearching(roots.sdkOf(supertype))
    );
  }

  private canCallBack({ name }: Type, method: Member, isSearched: boolean): boolean {
    const { hierarchy } = this.graph;
    const android = ALL_LIBRARIES.androidClass(name);
    if (android?.hasKnownMembers && android.code.methods.some((it) => it.name === method.name)) return true;
    if (isSearched) return false;
    if (hierarchy.mayHaveUnknown(name)) return is(method, Access.public | Access.protected);
    return hierarchy.resolve({ owner: name, name: method.name, descriptor: method.descriptor }) !== undefined;
  }

  /**
   * A class that running code both names and may call is made by a deserialiser or an injector, whoever else makes it.
   * One that it calls, and neither instantiates nor tests for, was instantiated somehow.
   */
  private callsThatNeedAnObject(node: Node): Edge[] {
    const { graph } = this;
    const { type } = node;
    const ofNamed = graph
      .supertypesOf(type)
      .filter((it) => this.isSearched(it, type))
      .map((it) => edge(it.at("any call"), node, BY_REFLECTION, NONE, type.at("named")));
    const unless = lazy(() => [
      ...graph.subtypesOf(type).map((it) => it.at("instantiated")),
      ...this.uses.of(type).flatMap(({ op, from }) => (op === "instanceof" ? from : [])),
    ]);
    return type.isBundled
      ? ofNamed
      : [...ofNamed, edge(type.at("any call"), node, { ...BY_REFLECTION, unless })];
  }
}

function isCreation({ op, member, isHandle }: Use): boolean {
  return op === "new" || (isHandle && member?.name === "<init>");
}
