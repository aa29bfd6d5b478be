import { EdgeKind, EdgeWord, MethodWord } from "../readers/calls/call-facts.js";
import type { Method, Type } from "./call-graph.js";
import type { Hierarchy } from "./hierarchy.js";

const MAX_CALL_DEPTH = 3;

/** Whether every attempt to create an object of this class is sure to end in NoClassDefFoundError. */
export function cannotBeCreated(type: Type, hierarchy: Hierarchy): boolean {
  if (hierarchy.lineageOf(type).outside.some((it) => hierarchy.isAbsent(it))) return true;
  const named = (name: string): Method[] => type.allMethods.filter((it) => it.signature.name === name);
  const fails = (method: Method): boolean => failsAtOnce(method, hierarchy, MAX_CALL_DEPTH);
  const constructors = named("<init>");
  return named("<clinit>").some(fails) || (constructors.length > 0 && constructors.every(fails));
}

function failsAtOnce(method: Method, hierarchy: Hierarchy, depth: number): boolean {
  const { part } = method.definition;
  for (let edge = method.firstEdge; edge < method.edgesEnd; edge += EdgeWord.length) {
    if (part.offsetOf(edge) >= method.word(MethodWord.firstBranch)) break;
    const kind = part.kindOf(edge);
    // A cast of null loads nothing.
    if (kind > EdgeKind.literal || kind === EdgeKind.load) continue;
    const owner = part.type(edge + EdgeWord.owner);
    if (hierarchy.lineageOf(owner).outside.some((it) => hierarchy.isAbsent(it))) return true;
    if (kind > EdgeKind.directCall || depth === 0) continue;
    const callee = hierarchy.resolve(owner, part.signature(edge + EdgeWord.member));
    if (callee && failsAtOnce(callee, hierarchy, depth - 1)) return true;
  }
  return false;
}
