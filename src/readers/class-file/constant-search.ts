// Finds the methods whose code names a constant. One walk over a class's bytecode tells that for all constants, at a
// small part of what translating its bodies costs.
import type { CodeSearch, MemberReference, Method } from "../../code/model.js";
import { elementClass, resultClass } from "../../code/names.js";
import { distinct } from "../../collections.js";
import { constantAt, isLoad, lengthAt } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { loadConstant } from "./constants.js";
import { bytecodeOf, type Code } from "./instructions.js";
import { Tag } from "./outline.js";

export interface MethodCode {
  method: Method;
  code: Code;
}

export class ConstantSearch implements CodeSearch {
  private found: Found | undefined;

  constructor(
    private readonly pool: ConstantPool,
    private readonly bodies: readonly MethodCode[],
  ) {}

  members(): MemberReference[] {
    return this.pool.members();
  }

  methodsUsingMember(name: string): readonly Method[] {
    return this.found || this.pool.mayHoldText(name) ? this.walk().usersOf(name) : [];
  }

  methodsUsingClass(name: string): readonly Method[] {
    return this.walk().usersOf(name);
  }

  methodsLoading(part: string): readonly Method[] {
    const loads = this.walk().loads.filter(({ text }) => text.includes(part));
    return distinct(loads.map((it) => it.method));
  }

  private walk(): Found {
    if (this.found) return this.found;
    const found = new Found(this.pool);
    for (const { method, code } of this.bodies) {
      const view = bytecodeOf(code);
      for (let pc = 0; pc < code.size; pc += lengthAt(view, pc)) {
        const index = constantAt(view, pc);
        if (index === 0) continue;
        if (isLoad(view.getUint8(pc))) found.addLoad(method, index);
        else found.addUse(method, index);
      }
    }
    return (this.found = found);
  }
}

class Found {
  /** The strings and the class literals. */
  readonly loads: { method: Method; text: string }[] = [];
  /** By the name of a class or of a member. */
  private readonly users = new Map<string, Method[]>();

  constructor(private readonly pool: ConstantPool) {}

  usersOf(name: string): readonly Method[] {
    return this.users.get(name) ?? [];
  }

  /** For a class or a member. */
  addUse(method: Method, index: number): void {
    const { pool } = this;
    if (pool.tagOf(index) === Tag.Class) this.addUser(method, elementClass(pool.className(index)));
    else this.addUserOfMember(method, pool.member(index));
  }

  addLoad(method: Method, index: number): void {
    for (const it of loadConstant(this.pool, index)) {
      if (it.op === "method-handle") this.addUserOfMember(method, it.subject.member);
      if (it.op === "dynamic") this.addUser(method, resultClass(it.subject));
      if (it.op === "class-literal") this.addUser(method, elementClass(it.subject));
      if ((it.op === "class-literal" || it.op === "constant") && typeof it.subject === "string")
        this.loads.push({ method, text: it.subject });
    }
  }

  private addUserOfMember(method: Method, { owner, name }: MemberReference): void {
    this.addUser(method, owner);
    this.addUser(method, name);
  }

  private addUser(method: Method, name: string | undefined): void {
    if (name === undefined) return;
    const methods = this.users.get(name);
    if (!methods) this.users.set(name, [method]);
    else if (methods.at(-1) !== method) methods.push(method);
  }
}
