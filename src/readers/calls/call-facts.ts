// What the call graph needs of every class. There are millions of calls in a large app, so they are a run
// of numbers that threads and the cache pass on as it is. A name is an index into `strings`, or ABSENT.
//
//   class:  the words of `ClassWord`, its interfaces, then its methods
//   method: the words of `MethodWord`, then its edges
//   edge:   the words of `EdgeWord`
import type { Condition, Outcome } from "./conditions.js";

export const ABSENT = -1;

export const ClassWord = {
  name: 0,
  superName: 1,
  sourceFile: 2,
  flags: 3,
  /** Like the other lists of annotations, one string with spaces between the names. */
  annotations: 4,
  fieldAnnotations: 5,
  interfaceCount: 6,
  methodCount: 7,
  length: 8,
} as const;

export const MethodWord = {
  /** The name and the descriptor. */
  signature: 0,
  flags: 1,
  annotations: 2,
  /** In bytes for a class file, and in 16-bit units for dex. */
  codeSize: 3,
  /** The code before this offset runs whenever the method does, and nothing in the method catches for it. */
  firstBranch: 4,
  /** An index into `regions`. */
  regions: 5,
  edgeCount: 6,
  length: 7,
} as const;

export const EdgeWord = { kindAndOffset: 0, owner: 1, member: 2, line: 3, length: 4 } as const;

export const EdgeKind = {
  staticCall: 0,
  /** Of a constructor, a private method or a superclass's method. */
  directCall: 1,
  virtualCall: 2,
  create: 3,
  staticField: 4,
  /** Loads the class and runs none of its code, as a cast does. */
  load: 5,
  literal: 6,
  /** A string that may be a class's name. */
  name: 7,
  /** A name that is passed together with that of a watched class, which is the edge's member. */
  backEnd: 8,
  /** A string from which the method may build a class's name. */
  namePart: 9,
} as const;

/** Added to the kind of a call that a lambda or a method reference makes later. */
export const LATER = 16;
export const KIND_BITS = 5;

/** The access flags of both formats, and two of our own. */
export const Flag = {
  public: 0x1,
  private: 0x2,
  protected: 0x4,
  static: 0x8,
  final: 0x10,
  native: 0x100,
  interface: 0x200,
  abstract: 0x400,
  annotation: 0x2000,
  enum: 0x4000,
  hasTry: 0x100000,
  hasRuntimeAnnotation: 0x200000,
} as const;

/** The errors that running code is prepared for, as bits. */
export const Guard = {
  missingClass: 1,
  missingMethod: 2,
  missingField: 4,
  otherLinkError: 8,
  /** The code runs only where a class is present that is not. Unlike a catch, that holds for callbacks too. */
  probe: 31,
} as const;

/** A stretch of a method's code, which lasts until the next one starts. */
export interface Region {
  start: number;
  condition: Condition;
  guards: number;
}

export interface CallFacts {
  strings: string[];
  words: Int32Array;
  regions: Region[][];
  outcomes: Outcome[];
  /** The classes that files in META-INF/services name. */
  providers: string[];
  /** The text of each file of ProGuard rules. */
  keepRules: string[];
}
