// Translates JVM bytecode into the model's instructions. Slot n of the operand stack is the register after n locals.
import {
  type Body,
  COMPARISONS,
  type Handler,
  type Instruction,
  instruction,
  type Jump,
  lineIn,
  type MemberOp,
  NO_OPERANDS,
  NONE,
} from "../../code/model.js";
import { parameterSizes, resultSize } from "../../code/names.js";
import { lazy } from "../../collections.js";
import { lengthAt, Opcode, POPS, PUSHES } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { loadConstant } from "./constants.js";
import { Input } from "./input.js";

const MEMBER_OPS: MemberOp[] = [
  ...(["get-static", "put-static", "get", "put"] as const),
  ...(["invoke-virtual", "invoke-direct", "invoke-static", "invoke-virtual"] as const),
];
/** How many slots each kind of dup copies, and below how many others it puts them. */
const DUPS = [1, 2].flatMap((count) => [0, 1, 2].map((below) => ({ count, below })));
const LOGICAL = ["and", "or", "xor"] as const;
/** The slots of an int, a long, a float, a double and a reference. */
const SIZES = [1, 2, 1, 2, 1];
const SINGLES = Array.from({ length: 64 }, (_, register) => [register]);

/** Where a method's body is in its file. It is translated only when it is asked for. */
export interface Code {
  file: DataView;
  start: number;
  size: number;
  maxLocals: number;
  handlers: Handler[];
  lineTables: number[];
}

export function bytecodeOf({ file, start, size }: Code): DataView {
  return new DataView(file.buffer, file.byteOffset + start, size);
}

export function translate(code: Code, parameters: number[], pool: ConstantPool, className: string): Body {
  const translator = new Translator(code, pool, className);
  if (!translator.run()) {
    translator.findDepths();
    translator.run();
  }
  const lines = lazy(() => inOrder(linesOf(code)));
  const { handlers, size } = code;
  return {
    instructions: translator.instructions,
    handlers,
    parameters,
    size,
    lineAt: (pc) => lineIn(lines(), pc),
  };
}

/** Pairs of a pc and the line that starts there, in the file's order. */
function linesOf({ file, lineTables }: Code): number[] {
  return lineTables
    .map((at) => new Input(file, at))
    .flatMap((table) => table.list(() => table.u2(), 2 * table.u2()));
}

/** Compilers write the table in order, but they need not. */
function inOrder(lines: number[]): number[] {
  if (lines.every((pc, at) => at % 2 === 1 || pc >= (lines[at - 2] ?? 0))) return lines;
  const rows = Array.from({ length: lines.length / 2 }, (_, row) => lines.slice(2 * row, 2 * row + 2));
  return rows.sort(([a = 0], [b = 0]) => a - b).flat();
}

class Translator {
  instructions: Instruction[] = [];
  private readonly view: DataView;

  /** By pc: the first free register there, plus 1. It is 0 where no jump has led. */
  private readonly topAt: number[];
  /** Where the subroutines of old compilers can return to. */
  private readonly returnAddresses: number[] = [];
  private readonly handlerStarts: Set<number> | undefined;
  /** Where the jumps so far lead. */
  private targets: number[] = [];
  private pc = 0;
  private top = 0;
  private isSettled = true;

  constructor(
    private readonly code: Code,
    private readonly pool: ConstantPool,
    private readonly className: string,
  ) {
    this.view = bytecodeOf(code);
    this.topAt = new Array<number>(code.size).fill(0);
    this.handlerStarts = code.handlers.length > 0 ? new Set(code.handlers.map((it) => it.target)) : undefined;
  }

  /** Goes through the code in its order. False if it has guessed the stack's depth wrong, where no jump had led yet. */
  run(): boolean {
    this.instructions = [];
    this.top = this.code.maxLocals;
    for (let pc = 0; pc < this.code.size;) pc = this.step(pc);
    return this.isSettled;
  }

  /** Goes through the code as it runs, which gives the depth at each instruction without a guess. */
  findDepths(): void {
    const { code, topAt } = this;
    const isDone = new Uint8Array(code.size);
    topAt.fill(0)[0] = code.maxLocals + 1;
    this.targets = [0, ...(this.handlerStarts ?? [])];
    for (const start of this.targets) {
      for (let pc = start; pc < code.size && !isDone[pc];) {
        isDone[pc] = 1;
        this.instructions = [];
        pc = this.step(pc);
        if (this.instructions.some(({ op }) => op === "jump" || op === "return" || op === "throw")) break;
      }
    }
  }

  /** Translates one instruction, and returns where the next starts. */
  private step(pc: number): number {
    const { code, view, topAt } = this;
    const next = pc + lengthAt(view, pc);
    this.pc = pc;
    this.top = (topAt[pc] || this.top + 1) - 1;
    if (this.handlerStarts?.has(pc)) {
      this.top = code.maxLocals;
      this.add(instruction("caught", undefined, this.push(1)));
    } else topAt[pc] = this.top + 1;
    this.translate(view.getUint8(pc), next);
    return next;
  }

  private translate(opcode: number, next: number): void {
    const { view, pc, pool } = this;
    if (opcode >= Opcode.iload && opcode < Opcode.iaload) this.local(opcode - Opcode.iload, true);
    else if (opcode >= Opcode.getstatic && opcode <= Opcode.invokeinterface) this.member(opcode);
    else if (opcode >= Opcode.istore && opcode < Opcode.iastore) this.local(opcode - Opcode.istore, false);
    else if (opcode >= Opcode.aconst_null && opcode <= Opcode.iconst_5)
      this.integer(opcode === Opcode.aconst_null ? 0 : opcode - Opcode.iconst_0);
    else if (opcode === Opcode.bipush) this.integer(view.getInt8(pc + 1));
    else if (opcode === Opcode.sipush) this.integer(view.getInt16(pc + 1));
    else if (opcode >= Opcode.ldc && opcode <= Opcode.ldc2_w) {
      const index = opcode === Opcode.ldc ? view.getUint8(pc + 1) : view.getUint16(pc + 1);
      this.load(index, this.push(opcode === Opcode.ldc2_w ? 2 : 1));
    } else if (opcode >= Opcode.dup && opcode <= Opcode.swap) this.duplicate(opcode);
    else if ((opcode >= Opcode.ifeq && opcode <= Opcode.lookupswitch) || opcode >= Opcode.ifnull)
      this.jump(opcode, next);
    else if (opcode >= Opcode.ireturn && opcode <= Opcode.return) this.end("return", POPS[opcode] ?? 0);
    else if (opcode === Opcode.athrow) this.end("throw", 1);
    else if (opcode === Opcode.invokedynamic) {
      const descriptor = pool.descriptorOf(view.getUint16(pc + 1));
      const operands = this.popArguments(descriptor, false);
      this.load(view.getUint16(pc + 1), this.push(resultSize(descriptor)), operands);
    } else if (opcode === Opcode.wide) this.wide(view.getUint8(pc + 1), view.getUint16(pc + 2));
    else if (opcode === Opcode.iinc) this.wide(opcode, view.getUint8(pc + 1));
    else this.other(opcode);
  }

  private other(opcode: number): void {
    const { view, pc, pool } = this;
    const first = this.pop(opcode === Opcode.multianewarray ? view.getUint8(pc + 3) : (POPS[opcode] ?? 0));
    const result = this.push(PUSHES[opcode] ?? 0);
    const type = (): string => pool.className(view.getUint16(pc + 1));
    const logical = LOGICAL[(opcode - Opcode.iand) / 2];
    if (opcode === Opcode.new) this.add(instruction("new", type(), result));
    else if (opcode === Opcode.checkcast) this.add(instruction("cast", type(), result, single(first)));
    else if (opcode === Opcode.instanceof) this.add(instruction("instanceof", type(), result, single(first)));
    else if (opcode === Opcode.anewarray || opcode === Opcode.multianewarray)
      this.add(instruction("array", type(), result));
    else if (opcode === Opcode.aaload) this.add(instruction("get-element", undefined, result, single(first)));
    else if (opcode === Opcode.aastore)
      this.add(instruction("put-element", undefined, NONE, [first, first + 2]));
    else if (opcode === Opcode.monitorenter) this.add(instruction("lock", undefined, NONE, single(first)));
    else if (logical) this.add(instruction(logical, undefined, result, [first, first + 1]));
    else if (opcode !== Opcode.pop && opcode !== Opcode.pop2)
      this.add(instruction("compute", undefined, result));
  }

  /** Each of five types has a general form, and then four short ones for the first locals. */
  private local(form: number, isLoad: boolean): void {
    if (form < SIZES.length) this.move(form, this.view.getUint8(this.pc + 1), isLoad);
    else this.move((form - SIZES.length) >> 2, (form - SIZES.length) & 3, isLoad);
  }

  private move(type: number, local: number, isLoad: boolean): void {
    const size = SIZES[type] ?? 1;
    if (isLoad) this.copy(local, this.push(size));
    else this.copy(this.pop(size), local);
  }

  private wide(opcode: number, local: number): void {
    if (opcode === Opcode.iinc) this.add(instruction("compute", undefined, local));
    else if (opcode === Opcode.ret) this.jump(opcode, 0);
    else if (opcode < Opcode.istore) this.move(opcode - Opcode.iload, local, true);
    else this.move(opcode - Opcode.istore, local, false);
  }

  private duplicate(opcode: number): void {
    // A swap is a dup_x1 and a pop.
    const { count, below } = DUPS[opcode - Opcode.dup] ?? { count: 1, below: 1 };
    const top = this.push(count);
    const bottom = Math.max(0, top - count - below);
    for (let from = top - 1; from >= bottom; from--) this.copy(from, from + count);
    for (let index = 0; below > 0 && index < count; index++) this.copy(top + index, bottom + index);
    if (opcode === Opcode.swap) this.pop(1);
  }

  private member(opcode: number): void {
    const member = this.pool.member(this.view.getUint16(this.pc + 1));
    const { descriptor } = member;
    let op = MEMBER_OPS[opcode - Opcode.getstatic] ?? "get";
    const size = resultSize(descriptor);
    if (op === "put" || op === "put-static") {
      const value = this.pop(size);
      this.add(instruction(op, member, NONE, op === "put" ? [this.pop(1), value] : single(value)));
      return;
    }
    const isSpecial = op === "invoke-direct" && member.name !== "<init>";
    if (isSpecial && member.owner !== this.className) op = "invoke-super";
    let operands = NO_OPERANDS;
    if (op === "get") operands = single(this.pop(1));
    else if (op !== "get-static") operands = this.popArguments(descriptor, op !== "invoke-static");
    this.add(instruction(op, member, this.push(size), operands));
  }

  private popArguments(descriptor: string, hasReceiver: boolean): number[] {
    const operands = parameterSizes(descriptor);
    if (hasReceiver) operands.unshift(1);
    for (let index = operands.length - 1; index >= 0; index--)
      operands[index] = this.pop(operands[index] ?? 1);
    return operands;
  }

  private jump(opcode: number, next: number): void {
    const { view, pc } = this;
    const count = POPS[opcode] ?? 0;
    const first = this.pop(count);
    const target = (): number =>
      pc + (opcode >= Opcode.goto_w ? view.getInt32(pc + 1) : view.getInt16(pc + 1));
    let jump: Jump;
    if (opcode === Opcode.tableswitch || opcode === Opcode.lookupswitch) jump = this.switch(opcode, next);
    else if (opcode === Opcode.ret) jump = { targets: this.returnAddresses };
    else if (count === 0) jump = { targets: [target()] };
    else {
      const form = opcode >= Opcode.ifnull ? opcode - Opcode.ifnull : opcode - Opcode.ifeq;
      jump = { targets: [target(), next], comparison: COMPARISONS[form % COMPARISONS.length] };
    }
    if (opcode === Opcode.jsr || opcode === Opcode.jsr_w) {
      this.returnAddresses.push(next);
      this.leadTo(next);
      this.add(instruction("compute", undefined, this.push(1)));
    }
    if (opcode !== Opcode.ret) for (const it of jump.targets) this.leadTo(it);
    let operands = NO_OPERANDS;
    if (count === 1) operands = single(first);
    if (count === 2) operands = [first, first + 1];
    this.add(instruction("jump", jump, NONE, operands));
  }

  private switch(opcode: number, end: number): Jump {
    const { view, pc } = this;
    const operands = (pc + 4) & ~3;
    const isTable = opcode === Opcode.tableswitch;
    const keys: number[] = [];
    const targets: number[] = [];
    for (let at = operands + 12; at < end; at += isTable ? 4 : 8) {
      keys.push(isTable ? view.getInt32(operands + 4) + keys.length : view.getInt32(at - 4));
      targets.push(pc + view.getInt32(at));
    }
    targets.push(pc + view.getInt32(operands));
    return { targets, keys };
  }

  private leadTo(target: number): void {
    if (target < 0 || target >= this.topAt.length) throw new Error("a jump leads out of its method");
    this.topAt[target] ||= this.top + 1;
    this.isSettled &&= this.topAt[target] === this.top + 1;
    this.targets.push(target);
  }

  private end(op: "return" | "throw", size: number): void {
    this.add(instruction(op, undefined, NONE, size > 0 ? single(this.pop(size)) : NO_OPERANDS));
    this.top = this.code.maxLocals;
  }

  private integer(value: number): void {
    this.add(instruction("constant", value, this.push(1)));
  }

  private load(index: number, result: number, operands = NO_OPERANDS): void {
    for (const it of loadConstant(this.pool, index, result, operands)) this.add(it);
  }

  private copy(from: number, to: number): void {
    this.add(instruction("move", undefined, to, single(from)));
  }

  private push(size: number): number {
    return size === 0 ? NONE : (this.top += size) - size;
  }

  private pop(size: number): number {
    return (this.top = Math.max(this.code.maxLocals, this.top - size));
  }

  private add(it: Instruction): void {
    it.pc = this.pc;
    this.instructions.push(it);
  }
}

function single(register: number): readonly number[] {
  return SINGLES[register] ?? [register];
}
