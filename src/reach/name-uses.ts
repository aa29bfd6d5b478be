// What becomes of a class literal, or of a string with a class's name, by the def-use chains of its method.
import { Access, is } from "../code/access.js";
import { derivedFrom, operandsHolding } from "../code/flow-queries.js";
import { type Definition, Flow } from "../code/flow.js";
import { Flag } from "../code/index-rows.js";
import { type Instruction, type InvokeOp, isInvoke, isLookup, nameOperandOf } from "../code/model.js";
import { parameterTypes } from "../code/names.js";
import { areSame, getOrAdd, indexesOf, lazy } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { CallGraph, MethodNode, Reason } from "./call-graph.js";

/** The instruction by which the code loads or instantiates the class, itself or through a helper. */
export interface ReflectiveUse extends Pick<Reason, "isLookup" | "helper" | "isCovered"> {
  at: number;
}

/** A name that is "kept" goes where the scan does not follow it, such as into a field or a map. */
export type NameUse = ReflectiveUse | "kept" | "none";

const CLASS = "java.lang.Class";
const GETS_CODE = /^(newInstance|get(Declared)?(Method|Constructor)s?)$/;
/** What compilers before Java 5 called for a class literal. */
const OLD_LITERAL = "class$";
const MAX_HELPER_DEPTH = 3;

export class NameUses {
  private readonly ofParameters = new Map<string, NameUse>();

  constructor(private readonly graph: CallGraph) {}

  useOf(flow: Flow, definition: Definition, depth = MAX_HELPER_DEPTH): NameUse {
    const { instructions } = flow;
    const derived = derivedFrom(flow, [definition]);
    const uses = instructions.flatMap((it, at) =>
      operandsHolding(flow, at, derived).map((operand) => ({ it, at, operand })),
    );

    const creations = uses.filter(({ it }) => isInvoke(it) && it.subject.name === "newInstance");
    // Constructor.newInstance wraps what the constructor throws, and Class.newInstance does not.
    const isCoveredAt = (index: number): boolean =>
      creations.length > 0 &&
      creations.every(
        ({ it, at }) =>
          isInvoke(it) && it.subject.owner === CLASS && areSame(flow.handlersAt(at), flow.handlersAt(index)),
      );
    // A class that is looked up and then dropped runs only its initialiser, and that inside the lookup.
    const isOnlyUse = (index: number): boolean =>
      !flow.isUnknown && uses.every(({ it, at }) => at === index || this.onlyLooksAt(it));
    for (const { it, at, operand } of uses) {
      if (!isInvoke(it) || it.subject.name === OLD_LITERAL) continue;
      if (isLookup(it) && operand === nameOperandOf(it))
        return { at, isLookup: true, isCovered: isCoveredAt(at) || isOnlyUse(at) };
      if (it.subject.owner === CLASS && operand === 0 && GETS_CODE.test(it.subject.name))
        return { at, isCovered: isCoveredAt(at) };
      const helper = depth > 0 && takesName(it, operand) ? this.graph.boundCallee(it) : undefined;
      const inner = helper && this.useOfParameter(helper, operand, depth - 1);
      if (helper && typeof inner === "object") {
        // Only the catches of the innermost helper's own caller and its lookup are known.
        const isCovered = inner.isCovered && !inner.helper;
        return { ...inner, at, isCovered, helper: { node: helper, at: inner.at } };
      }
    }
    const held = new Set([definition]);
    const isKept =
      flow.isUnknown ||
      uses.some(({ it, at }) => operandsHolding(flow, at, held).length > 0 && !this.onlyLooksAt(it));
    return isKept ? "kept" : "none";
  }

  /** The instructions that load a class by a name that is no constant, nor that of a class in hand. */
  unknownLookupsIn(node: MethodNode): number[] {
    const body = this.graph.decode(node);
    if (!body) return [];
    const { instructions } = body;
    const flow = lazy(() => new Flow(body));
    // A helper's parameter is judged at each of its calls.
    const isHelper = is(node.method, Access.static | Access.private);
    const isKnown = (definition: Definition): boolean => {
      const it = instructions[definition];
      return it ? it.op === "constant" || (isInvoke(it) && it.subject.owner === CLASS) : isHelper;
    };
    const isUnknownAt = (it: Instruction, at: number): boolean =>
      isInvoke(it) &&
      it.subject.descriptor.includes("Ljava/lang/String;") &&
      this.nameOperandsOf(it).some((operand) => !flow().definitionsOf(at, operand)?.every(isKnown));
    return indexesOf(instructions, isUnknownAt);
  }

  private nameOperandsOf(call: Instruction<InvokeOp>): number[] {
    if (isLookup(call)) return [nameOperandOf(call)];
    const mayLoad = this.graph.type(call.subject.owner).definitions.some((it) => it.has(Flag.loadsByName));
    const helper = mayLoad && this.graph.boundCallee(call);
    const isLookedUp = (use: NameUse): boolean => typeof use === "object" && use.isLookup === true;
    return helper
      ? [...call.operands.keys()].filter(
          (it) => takesName(call, it) && isLookedUp(this.useOfParameter(helper, it, MAX_HELPER_DEPTH - 1)),
        )
      : [];
  }

  private useOfParameter(node: MethodNode, position: number, depth: number): NameUse {
    return getOrAdd(this.ofParameters, `${node.id} ${position} ${depth}`, () => {
      const flow = this.graph.flowOf(node);
      return flow ? this.useOf(flow, -1 - position, depth) : "kept";
    });
  }

  /** Whether an instruction that takes a class or its name can do nothing with the class's code. */
  private onlyLooksAt(it: Instruction): boolean {
    if (!isInvoke(it)) return it.op === "move" || it.op === "lock" || it.op === "jump";
    const { owner, name, descriptor } = it.subject;
    if (owner === CLASS)
      return name !== "getName" && !/\).*java\/lang\/(Class|Object|reflect\/\w+);$/.test(descriptor);
    // The libraries that Android has take a Class object only for its name.
    return ALL_LIBRARIES.includes(owner) && descriptor.startsWith("(Ljava/lang/Class;)");
  }
}

/** As opposed to a string. */
export function isLiteral(instructions: readonly Instruction[], at: number): boolean {
  const it = instructions[at];
  const next = instructions[at + 1];
  if (it?.op === "get-static") return it.subject.descriptor === "Ljava/lang/Class;";
  return (
    it?.op === "class-literal" || (next !== undefined && isInvoke(next) && next.subject.name === OLD_LITERAL)
  );
}

function takesName({ subject, operands }: Instruction<InvokeOp>, operand: number): boolean {
  return /^java\.lang\.(String|Class)$/.test(
    parameterTypes(subject.descriptor).at(operand - operands.length) ?? "",
  );
}
