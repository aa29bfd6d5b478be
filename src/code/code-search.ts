// Finds the methods of a class whose code names something. One walk over the class's code tells that for all names, at
// a small part of what translating its bodies costs.
import { distinct } from "../collections.js";
import { type CodeSearch, type Instruction, isTypeUse, type MemberReference, type Method } from "./model.js";
import { elementClass, resultClass } from "./names.js";

/** What a walk has found. */
export class Names {
  /** The strings and the class literals. */
  readonly loads: { method: Method; text: string }[] = [];
  /** By the name of a class or of a member. */
  readonly users = new Map<string, Method[]>();

  addMember(method: Method, { owner, name }: MemberReference): void {
    this.addUser(method, owner);
    this.addUser(method, name);
  }

  addType(method: Method, type: string): void {
    this.addUser(method, elementClass(type));
  }

  /** For any other instruction. Its registers do not matter. */
  add(method: Method, it: Instruction): void {
    if (isTypeUse(it)) this.addType(method, it.subject);
    if (it.op === "method-handle") this.addMember(method, it.subject.member);
    if (it.op === "dynamic") this.addUser(method, resultClass(it.subject));
    if ((it.op === "class-literal" || it.op === "constant") && typeof it.subject === "string")
      this.loads.push({ method, text: it.subject });
  }

  private addUser(method: Method, name: string | undefined): void {
    if (name === undefined) return;
    const methods = this.users.get(name);
    if (!methods) this.users.set(name, [method]);
    else if (methods.at(-1) !== method) methods.push(method);
  }
}

/** Each format supplies the walk. */
export abstract class WalkingSearch implements CodeSearch {
  private found: Names | undefined;

  abstract members(): MemberReference[];
  protected abstract walk(names: Names): void;
  /** False only if it is sure, without a walk, that no member has this name. */
  protected abstract mayName(memberName: string): boolean;

  methodsUsingMember(name: string): readonly Method[] {
    return ((this.found ?? this.mayName(name)) && this.names().users.get(name)) || [];
  }

  methodsUsingClass(name: string): readonly Method[] {
    return this.names().users.get(name) ?? [];
  }

  methodsLoading(part: string): readonly Method[] {
    const loads = this.names().loads.filter(({ text }) => text.includes(part));
    return distinct(loads.map((it) => it.method));
  }

  private names(): Names {
    if (this.found) return this.found;
    const names = new Names();
    this.walk(names);
    return (this.found = names);
  }
}
