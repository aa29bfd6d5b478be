// The second rule of reflection: where code works on classes that it does not name, the scan cannot see what
// runs. It then adds doubtful edges, which make a finding "possible".
import { derivedFrom, typesOf } from "../code/flow-queries.js";
import type { Flow } from "../code/flow.js";
import { Trait } from "../code/index-rows.js";
import { type Body, type Instruction, type InvokeOp, isInvoke, NONE } from "../code/model.js";
import { isLookup } from "../code/name-parts.js";
import { classesIn, parameterTypes } from "../code/names.js";
import { getOrAdd, groupBy, lazy } from "../collections.js";
import { Access, is } from "../platform/access.js";
import type { IndexedClass, Sdk } from "../program/class-index.js";
import { simpleName } from "../wording.js";
import type { CallGraph, MethodNode, Node, Type } from "./call-graph.js";
import type { Reflection } from "./reflection.js";
import type { Rta } from "./rta.js";
import type { Values } from "./values.js";

const LISTS_MEMBERS = /^get(Declared)?(Method|Field)s?$/;
const TAKES_ANYTHING = /Ljava\/lang\/(Object|Class|reflect\/Type);.*\)/;
const CLASS_TYPES = ["java.lang.Class", "java.lang.reflect.Type"];
/** How many calls deep an argument is followed, to see whether its class is asked for. */
const MAX_DEPTH = 4;

export interface Analyses {
  graph: CallGraph;
  rta: Rta;
  values: Values;
  reflection: Reflection;
}

export class Doubts {
  private readonly pending: (() => void)[] = [];
  private readonly sdkNodes = new Map<Sdk, { created: Node; opened: Node }>();
  private readonly inspectors = new Map<string, boolean>();
  private readonly bySdk = lazy(() => groupBy(this.analyses().graph.slice, (it) => it.sdk));

  /** The classes that reflect, or mention one of their own SDK that does. */
  private readonly reflecting = lazy(() => {
    const { index } = this.analyses().graph;
    const found = new Set(index.classes.filter((it) => it.has(Trait.reflects)));
    for (const it of found) for (const user of index.mentioning(it)) if (user.sdk === it.sdk) found.add(user);
    return found;
  });

  constructor(private readonly analyses: () => Analyses) {}

  /** Adds the edges for what has been visited so far, and says whether there was any such thing. */
  flush(): boolean {
    const tasks = this.pending.splice(0);
    for (const task of tasks) task();
    return tasks.length > 0;
  }

  visitMethod(node: MethodNode, { instructions }: Body): void {
    if (node.type.isWatched) return;
    instructions.forEach((it, at) => {
      if (!isInvoke(it)) return;
      const { owner, name, descriptor } = it.subject;
      if (isLookup(it))
        this.pending.push(() => {
          this.noteLookup(node, at, it);
        });
      else if (
        owner === "java.lang.Class"
          ? LISTS_MEMBERS.test(name)
          : TAKES_ANYTHING.test(descriptor) && this.mayReflect(owner)
      )
        this.pending.push(() => {
          this.noteArguments(node, at, it);
        });
    });
  }

  visitStage(node: Node): void {
    const { graph, rta } = this.analyses();
    const { kind, type } = node;
    if (kind === "inspected") {
      rta.link(node, type.at("opened"));
      // Serialisers go on to a class's superclass, and to the classes of its fields.
      const fields = graph.fieldsOf(type).filter((it) => !is(it, Access.static));
      for (const name of new Set([
        type.declared?.superName ?? "",
        ...fields.flatMap((it) => classesIn(it.signature ?? it.descriptor)),
      ]))
        this.inspect(node, NONE, name, undefined);
    } else if (
      kind === "initialised" &&
      !type.isWatched &&
      type.definitions.some((it) => it.has(Trait.hasNative))
    ) {
      const doubt = `${simpleName(type.name)} has native code, which can call any method of its SDK.`;
      this.pending.push(() => {
        for (const it of type.definitions)
          rta.link(node, this.nodesOf(it).opened, NONE, { assumed: "native code may call it", doubt });
      });
    } else if (kind === "created") this.noteTypeToken(node);
  }

  private noteLookup(node: MethodNode, at: number, lookup: Instruction): void {
    const { rta, values, reflection } = this.analyses();
    if (values.isConstantName(node, at, lookup.op === "invoke-static" ? 0 : 1)) return;
    const doubt = `${nameOf(node)} loads a class by a name that the scan cannot work out.`;
    const targets = this.nodesOf(node.owner);
    rta.link(node, reflection.invokes(node.owner) ? targets.opened : targets.created, at, {
      assumed: "may be loaded by name",
      doubt,
    });
  }

  private nodesOf(member: IndexedClass): { created: Node; opened: Node } {
    const { graph, rta } = this.analyses();
    return getOrAdd(this.sdkNodes, member.sdk, (sdk) => {
      const types = (this.bySdk().get(sdk) ?? [])
        .map(({ name }) => graph.type(name))
        .filter((it) => !it.isWatched);
      const gathering = (stage: "named" | "opened"): Node =>
        rta.gather(
          graph.type(member.name),
          types.map((it) => it.at(stage)),
        );
      return { created: gathering("named"), opened: gathering("opened") };
    });
  }

  private noteArguments(node: MethodNode, at: number, call: Instruction<InvokeOp>): void {
    const { graph, values } = this.analyses();
    const { owner, name } = call.subject;
    const isOfClass = owner === "java.lang.Class";
    const flow = values.plainFlowOf(node);
    call.operands.forEach((_, operand) => {
      const names = flow ? classesBehind(flow, node, at, operand).filter((it) => graph.findInSlice(it)) : [];
      if (names.length === 0 || !(isOfClass ? operand === 0 : this.inspects(call, operand, MAX_DEPTH)))
        return;
      for (const held of names) {
        const doubt = isOfClass
          ? `${nameOf(node)} reflects on ${simpleName(held)}.`
          : `${nameOf(node)} hands ${simpleName(held)} to ${simpleName(owner)}.${name}, which reflects on it.`;
        this.inspect(node, at, held, doubt);
      }
    });
  }

  /** A subclass that is only there to carry a generic type, as in `new TypeToken<List<Task>>() {}`. */
  private noteTypeToken(node: Node): void {
    const { graph } = this.analyses();
    for (const { signature = "", superName = "", methods } of node.type.definitions.map((it) =>
      graph.index.codeOf(it),
    )) {
      if (methods.some((it) => it.name !== "<init>") || !this.mayReflect(superName)) continue;
      for (const name of classesIn(signature).filter((it) => it !== superName)) {
        const doubt = `${simpleName(node.type.name)} hands ${simpleName(name)} to ${simpleName(superName)}, which reflects on it.`;
        this.pending.push(() => {
          this.inspect(node, NONE, name, doubt);
        });
      }
    }
  }

  private inspect(from: Node, at: number, className: string, doubt: string | undefined): void {
    const { graph, rta } = this.analyses();
    const type = graph.findInSlice(className);
    if (!type || type.isWatched) return;
    const label = doubt === undefined ? undefined : { assumed: "reflection may get to it", doubt };
    const held: Type[] = doubt === undefined ? [type] : [type, ...type.createdSubtypes];
    for (const it of new Set(held)) rta.link(from, it.at("inspected"), at, label);
  }

  private mayReflect(className: string): boolean {
    return this.analyses()
      .graph.type(className)
      .definitions.some((it) => this.reflecting().has(it));
  }

  /** Whether a call takes an operand as a class, or asks for the operand's class and passes that on. */
  private inspects(call: Instruction<InvokeOp>, operand: number, depth: number): boolean {
    const { graph, values } = this.analyses();
    const { owner, name, descriptor } = call.subject;
    if (owner === "java.lang.Class") return LISTS_MEMBERS.test(name) && operand === 0;
    const type = parameterTypes(descriptor).at(operand - call.operands.length) ?? "";
    if ((type !== "java.lang.Object" && !CLASS_TYPES.includes(type)) || !this.mayReflect(owner)) return false;
    const [callee] = graph.nodesOf(graph.resolver.resolve(call.subject));
    if (!callee || depth === 0 || (callee.owner.has(Trait.reflects) && CLASS_TYPES.includes(type)))
      return CLASS_TYPES.includes(type);
    return getOrAdd(this.inspectors, `${callee.id} ${operand} ${depth}`, () => {
      const flow = values.plainFlowOf(callee);
      if (!flow) return CLASS_TYPES.includes(type);
      const held = derivedFrom(flow, [-1 - operand]);
      return flow.instructions.some(
        (it, index) =>
          isInvoke(it) &&
          it.operands.some(
            (_, which) =>
              flow.sourcesOf(index, which)?.some((source) => held.has(source)) &&
              this.inspects(it, which, depth - 1),
          ),
      );
    });
  }
}

/** The classes that an operand is an object of, or is itself. */
function classesBehind(flow: Flow, { type, method }: MethodNode, index: number, operand: number): string[] {
  const subject = { className: type.name, method };
  const asClass = (flow.sourcesOf(index, operand) ?? []).flatMap((source) => {
    const it = flow.instructions[source];
    if (it?.op === "class-literal") return it.subject;
    return it && isInvoke(it) && it.subject.name === "getClass" ? typesOf(flow, subject, source, 0) : [];
  });
  return [...asClass, ...typesOf(flow, subject, index, operand)];
}

function nameOf({ type, method }: MethodNode): string {
  return `${simpleName(type.name)}.${method.name}`;
}
