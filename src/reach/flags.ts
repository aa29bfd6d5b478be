// A catch clause can leave a flag, on which its method throws later. It has then only put the failure off.
import { type Decide, type Definition, Flow } from "../code/flow.js";
import {
  type Body,
  type Handler,
  type Instruction,
  type InvokeOp,
  isFieldAccess,
  isInvoke,
  type MemberReference,
  type Op,
} from "../code/model.js";
import { parameterTypes } from "../code/names.js";
import { indexesOf } from "../collections.js";
import { OBJECT, targetsTaken, union, type Value } from "./constants.js";

/** The values of a method's parameters, by position. */
type Arguments = readonly Value[];

/**
 * The instructions that, by the method's own constants, throw only once the clause at this pc has run: a `throw`, or a
 * call of a helper that does it, as `checkState` does.
 */
export function throwsAfterClause(
  body: Body,
  pc: number,
  helperOf: (call: Instruction<InvokeOp>) => Body | undefined,
): number[] {
  const withClause = flowOf(body, []);
  const without = flowOf(body, [], ({ target }) => target === pc);
  const throwsInHelper = (call: Instruction<InvokeOp>, at: number): boolean => {
    const flags = flagsPassed(withClause, at, call);
    const usualFlags = without.isLive(at) ? flagsPassed(without, at, call) : undefined;
    const helper = JSON.stringify(flags) !== JSON.stringify(usualFlags) && helperOf(call);
    if (!helper) return false;
    const run = flowOf(helper, flags);
    if (!usualFlags) return liveIn(run, "return").length === 0;
    return liveIn(run, "throw").length > liveIn(flowOf(helper, usualFlags), "throw").length;
  };
  return indexesOf(body.instructions, (it, at) => {
    if (!withClause.isLive(at)) return false;
    return isInvoke(it) ? throwsInHelper(it, at) : it.op === "throw" && !without.isLive(at);
  });
}

function liveIn(flow: Flow, op: Op): number[] {
  return indexesOf(flow.instructions, (it, at) => it.op === op && flow.isLive(at));
}

/** Only booleans. An object that may be null has as a rule been replaced by then, which the flow does not show. */
function flagsPassed(flow: Flow, index: number, { subject, operands }: Instruction<InvokeOp>): Arguments {
  const types = parameterTypes(subject.descriptor);
  return operands.map((_, operand) =>
    types.at(operand - operands.length) === "boolean" ? operandOf(flow, index, operand, []) : undefined,
  );
}

function flowOf(body: Body, args: Arguments, isSkipped?: (handler: Handler) => boolean): Flow {
  const decide: Decide = (flow, index) => {
    const it = flow.instructions[index];
    if (it?.op !== "jump" || it.operands.length === 0) return undefined;
    const right = it.operands.length > 1 ? operandOf(flow, index, 1, args) : [0];
    return targetsTaken(it.subject, operandOf(flow, index, 0, args), right);
  };
  return new Flow(body, decide, isSkipped);
}

function operandOf(flow: Flow, index: number, operand: number, args: Arguments): Value {
  return union(flow.definitionsOf(index, operand), (definition) => {
    const it = flow.instructions[definition];
    if (!it) return args[-1 - definition];
    const isRead = it.op === "get" || it.op === "get-static";
    return isRead ? storedIn(flow, it.subject) : literalAt(flow, definition);
  });
}

function literalAt({ instructions }: Flow, definition: Definition): Value {
  const it = instructions[definition];
  if (it?.op === "constant") return [it.subject];
  return it?.op === "new" || it?.op === "caught" ? [OBJECT] : undefined;
}

/** What the method itself puts in a field. If none of its stores runs, that is what fields start with. */
function storedIn(flow: Flow, field: MemberReference): Value {
  const isStore = (it: Instruction): boolean =>
    isFieldAccess(it) &&
    it.op.startsWith("put") &&
    it.subject.owner === field.owner &&
    it.subject.name === field.name;
  const stores = indexesOf(flow.instructions, isStore);
  if (stores.length === 0) return undefined;
  const stored = union(
    stores.filter((at) => flow.isLive(at)),
    (at) =>
      union(flow.definitionsOf(at, flow.instructions[at]?.op === "put" ? 1 : 0), (it) => literalAt(flow, it)),
  );
  return stored?.length === 0 ? [0] : stored;
}
