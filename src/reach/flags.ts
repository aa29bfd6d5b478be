// A catch clause can leave a flag, on which its method throws later. It has then only put the failure off.
import { type Decision, type Definition, Flow } from "../code/flow.js";
import {
  type Body,
  type Handler,
  type Instruction,
  isFieldAccess,
  type MemberReference,
} from "../code/model.js";
import { indexesOf } from "../collections.js";
import { OBJECT, targetsTaken, union, type Value } from "./constants.js";

/** The `throw` instructions that, by the method's own constants, run only once the clause at this pc has. */
export function throwsAfterClause(body: Body, pc: number): number[] {
  const withClause = new Flow(body, decide);
  const without = new Flow(body, decide, ({ target }: Handler) => target === pc);
  return indexesOf(
    body.instructions,
    ({ op }, at) => op === "throw" && withClause.isLive(at) && !without.isLive(at),
  );
}

function decide(flow: Flow, index: number): Decision | undefined {
  const it = flow.instructions[index];
  if (it?.op !== "jump" || it.operands.length === 0) return undefined;
  const right = it.operands.length > 1 ? operandOf(flow, index, 1) : [0];
  return targetsTaken(it.subject, operandOf(flow, index, 0), right);
}

function operandOf(flow: Flow, index: number, operand: number): Value {
  return union(flow.definitionsOf(index, operand), (definition) => {
    const it = flow.instructions[definition];
    const isRead = it?.op === "get" || it?.op === "get-static";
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
