import fc from "fast-check";
import { expect, it } from "vitest";
import { Certainty, edge, Node, Type } from "../../src/reach/call-graph.js";
import { Rta } from "../../src/reach/rta.js";

const DOUBT = { kind: "named", className: "A" };
const REASONS = {
  plain: undefined,
  doubtful: { doubt: DOUBT },
};

/** Large and dense enough that a pass gives up, and that a node takes several turns. */
const graphs = fc.integer({ min: 1, max: 40 }).chain((size) => {
  const node = fc.nat(size - 1);
  const kind = fc.constantFrom("plain", "plain", "plain", "doubtful");
  const to = fc.oneof(node, node, fc.nat(Math.min(1, size - 1)));
  const link = fc.record({ from: node, to, kind, needs: fc.option(node, { nil: undefined, freq: 2 }) });
  const wanted = fc.constantFrom(Certainty.possible, Certainty.sure);
  const question = fc.tuple(fc.array(node, { minLength: 1, maxLength: 2 }), wanted);
  return fc.record({
    size: fc.constant(size),
    distances: fc.array(fc.nat(5), { minLength: size, maxLength: size }),
    entries: fc.uniqueArray(node, { maxLength: 3 }),
    links: fc.array(link, { maxLength: 4 * size, size: "max" }),
    questions: fc.array(question, { minLength: 1, maxLength: 2 * size, size: "max" }),
  });
});

function forwardFixedPoint({ size, entries, links }) {
  const certainties = Array.from({ length: size }, (_, n) =>
    entries.includes(n) ? Certainty.sure : Certainty.none,
  );
  const givenBy = ({ from, needs, kind }) => {
    const start = Math.min(certainties[from], certainties[needs ?? from]);
    return kind === "plain" ? start : Math.min(start, Certainty.possible);
  };
  for (let link; (link = links.find((it) => givenBy(it) > certainties[it.to]));)
    certainties[link.to] = givenBy(link);
  return certainties;
}

it("answers as a forward fixed point does, whatever was asked before and whatever the distances", () => {
  const answers = new Set();
  fc.assert(
    fc.property(graphs, (graph) => {
      const nodes = Array.from(
        { length: graph.size },
        (_, n) => new Node("loaded", new Type(`${n}`, [], false)),
      );
      const finder = {
        entryInto: (node) =>
          graph.entries.includes(nodes.indexOf(node)) ? edge(undefined, node) : undefined,
        edgesInto: (node) =>
          graph.links
            .filter((it) => nodes[it.to] === node)
            .map((it) => edge(nodes[it.from], node, REASONS[it.kind], 0, nodes[it.needs])),
      };
      const rta = new Rta(finder, (node) => graph.distances[nodes.indexOf(node)]);
      const expected = forwardFixedPoint(graph);
      for (const [asked, wanted] of graph.questions) {
        const ends = asked.map((n) => nodes[n]);
        const best = Math.max(...asked.map((n) => expected[n]));
        const answer = ends.length > 1 ? rta.reachesAny(ends, wanted) : rta.reaches(ends[0], wanted);
        answers.add(best);
        expect(answer, `nodes ${asked}`).toBe(best >= wanted);
      }
    }),
    { seed: 40, numRuns: 1000 },
  );
  expect([...answers].sort()).toEqual(Object.values(Certainty));
});
