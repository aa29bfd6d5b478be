import { type Names, WalkingSearch } from "../../code/code-search.js";
import type { Instruction, MemberReference, Method } from "../../code/model.js";
import { forEachInstruction } from "./code-item.js";
import type { DexFile } from "./dex-file.js";
import { instructionsAt } from "./instructions.js";
import { namesItem, Op } from "./opcodes.js";

export interface MethodCode {
  method: Method;
  /** The offset of its code. */
  code: number;
}

export class DexSearch extends WalkingSearch {
  constructor(
    private readonly dex: DexFile,
    private readonly bodies: readonly MethodCode[],
  ) {
    super();
  }

  members(): MemberReference[] {
    const members = new Set<MemberReference>();
    for (const { code } of this.bodies)
      this.visit(
        code,
        (it) => members.add(it),
        (it) => it.op === "method-handle" && members.add(it.subject.member),
      );
    return [...members];
  }

  /** The classes of a dex file share their names. */
  protected mayName(): boolean {
    return true;
  }

  protected walk(names: Names): void {
    for (const { method, code } of this.bodies)
      this.visit(code, names.addMember.bind(names, method), names.add.bind(names, method));
  }

  private visit(
    code: number,
    onMember: (it: MemberReference) => unknown,
    onOther: (it: Instruction) => unknown,
  ): void {
    const { dex } = this;
    forEachInstruction(dex, code, (opcode, at, pc) => {
      if (!namesItem(opcode)) return;
      if (opcode >= Op.instanceGet && opcode < Op.invoke) onMember(dex.field(dex.u16(at + 2)));
      else if (opcode >= Op.invoke && opcode < Op.unary) onMember(dex.method(dex.u16(at + 2)));
      else instructionsAt(dex, opcode, at, pc).forEach(onOther);
    });
  }
}
