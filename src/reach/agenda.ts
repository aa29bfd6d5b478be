/** A queue that gives the items of the lowest rank first, and those in the order in which they came. */
export class Agenda<T> {
  private readonly byRank: ({ items: T[]; taken: number } | undefined)[] = [];
  private lowest = 0;

  /** A rank is a small whole number. */
  constructor(private readonly rankOf: (item: T) => number) {}

  add(item: T): void {
    const rank = this.rankOf(item);
    (this.byRank[rank] ??= { items: [], taken: 0 }).items.push(item);
    this.lowest = Math.min(this.lowest, rank);
  }

  take(): T | undefined {
    for (; this.lowest < this.byRank.length; this.lowest++) {
      const queue = this.byRank[this.lowest];
      if (queue && queue.taken < queue.items.length) return queue.items[queue.taken++];
    }
    return undefined;
  }
}
