import { type Names, WalkingSearch } from "../../code/code-search.js";
import type { MemberReference, Method } from "../../code/model.js";
import { constantAt, isLoad, lengthAt } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { loadConstant } from "./constants.js";
import { bytecodeOf, type Code } from "./instructions.js";
import { Tag } from "./outline.js";

export interface MethodCode {
  method: Method;
  code: Code;
}

export class ClassFileSearch extends WalkingSearch {
  constructor(
    private readonly pool: ConstantPool,
    private readonly bodies: readonly MethodCode[],
  ) {
    super();
  }

  members(): MemberReference[] {
    return this.pool.members();
  }

  protected mayName(memberName: string): boolean {
    return this.pool.mayHoldText(memberName);
  }

  protected walk(names: Names): void {
    const { pool } = this;
    for (const { method, code } of this.bodies) {
      const view = bytecodeOf(code);
      for (let pc = 0; pc < code.size; pc += lengthAt(view, pc)) {
        const index = constantAt(view, pc);
        if (index === 0) continue;
        if (isLoad(view.getUint8(pc))) for (const it of loadConstant(pool, index)) names.add(method, it);
        else if (pool.tagOf(index) === Tag.Class) names.addType(method, pool.className(index));
        else names.addMember(method, pool.member(index));
      }
    }
  }
}
