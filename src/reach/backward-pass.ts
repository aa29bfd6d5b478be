// The backward half of rta.ts: one pass from some nodes towards the entry points.
import { addIfNew, getOrAdd } from "../collections.js";
import { Agenda } from "./agenda.js";
import { Certainty, type Edge, type Node } from "./call-graph.js";
import type { Certainties } from "./certainties.js";

/** A pass gives up after it has expanded this many nodes, and this share of its turns. */
const EXPANSIONS_PER_PASS = { least: 4, share: 1 / 16 };

/** A node with more edges takes several turns, so that it does not hold up the search behind its first ones. */
const EDGES_PER_TURN = 8;

export interface Question {
  ends: readonly Node[];
  /** The certainty that is asked for. */
  wanted: number;
  /** Whether the ways into a node still matter. */
  isOpen: (node: Node) => boolean;
  /** A search of its own. */
  isSure: (node: Node) => boolean;
  /** Nodes of a lower rank go first. Without it the pass is breadth first, and so finds the shortest ways. */
  rankOf?: (node: Node) => number;
}

export class BackwardPass {
  private readonly seen: Set<Node>;
  private readonly queue: Agenda<Node>;
  private readonly edgesFollowed = new Map<Node, number>();
  /** The nodes of which it has followed every edge. */
  private readonly passed: Node[] = [];
  /** Edges that are followed further only once the node under which they are kept is known to run. */
  private readonly waiting = new Map<Node, Edge[]>();
  private readonly lastResorts: Edge[] = [];
  private turns = 0;
  private expansions = 0;
  private risesSeen: number;

  constructor(
    private readonly known: Certainties,
    private readonly question: Question,
  ) {
    this.seen = new Set(question.ends);
    this.queue = new Agenda(question.rankOf ?? (() => 0));
    for (const node of question.ends) this.queue.add(node);
    this.risesSeen = known.risen.length;
  }

  /** Returns the nodes that it has gone on from, or undefined if it has given up. */
  run(): Node[] | undefined {
    do {
      for (let node = this.nextNode(); node; node = this.nextNode()) {
        if (!this.question.isOpen(node)) continue;
        if (!node.isExpanded && !this.mayExpandOneMore()) return undefined;
        this.known.expand(node);
        if (this.question.isOpen(node)) this.takeTurn(node);
      }
    } while (this.takeLastResort());
    return this.passed;
  }

  private nextNode(): Node | undefined {
    this.wakeWaitingEdges();
    const node = this.queue.take();
    if (node) this.turns++;
    return node;
  }

  private wakeWaitingEdges(): void {
    const { risen } = this.known;
    for (; this.risesSeen < risen.length; this.risesSeen++) {
      const node = risen[this.risesSeen];
      if (!node || node.certainty < this.question.wanted) continue;
      for (const edge of this.waiting.get(node)?.splice(0) ?? []) this.follow(edge);
    }
  }

  private mayExpandOneMore(): boolean {
    this.expansions++;
    return this.expansions <= EXPANSIONS_PER_PASS.least + this.turns * EXPANSIONS_PER_PASS.share;
  }

  private takeTurn(node: Node): void {
    const start = this.edgesFollowed.get(node) ?? 0;
    const end = start + EDGES_PER_TURN;
    for (const edge of node.incoming.slice(start, end)) this.follow(edge);
    this.edgesFollowed.set(node, end);
    if (end < node.incoming.length) this.queue.add(node);
    else this.passed.push(node);
  }

  private follow(edge: Edge): void {
    const { doubt, unless: betterWays } = edge.reason ?? {};
    const wantsSure = this.question.wanted === Certainty.sure;
    if (wantsSure && doubt) return;
    if (!betterWays) {
      // A call is made in many places and an object in few, so the call is looked for only once there is an object.
      if (this.requireRunning(edge.needs, edge)) this.visit(edge.from);
    } else if (!wantsSure) {
      this.lastResorts.push(edge);
    } else if (this.requireRunning(edge.from, edge)) {
      for (const node of betterWays()) this.visit(node);
      this.lastResorts.push(edge);
    }
  }

  /** True if the node is known to run. If it is not, the edge waits for it. */
  private requireRunning(node: Node | undefined, edge: Edge): boolean {
    this.visit(node);
    if (!node || node.certainty >= this.question.wanted) return true;
    getOrAdd(this.waiting, node, () => []).push(edge);
    return false;
  }

  private visit(node: Node | undefined): void {
    if (node && addIfNew(this.seen, node)) this.queue.add(node);
  }

  /** For a pass that has found all else. One is enough, since it can make the others needless. */
  private takeLastResort(): boolean {
    for (let edge = this.lastResorts.pop(); edge; edge = this.lastResorts.pop())
      if (this.resortTo(edge)) return true;
    return false;
  }

  /** Only the search for sure nodes decides on a last resort. */
  private resortTo(edge: Edge): boolean {
    const { wanted, isOpen, isSure } = this.question;
    return wanted === Certainty.sure ? this.known.resortTo(edge) : isOpen(edge.to) && isSure(edge.to);
  }
}
