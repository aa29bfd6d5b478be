/**
 * Runs in the browser, from its own source text, so it can use nothing from outside its body.
 * `rowsByFinding` holds each finding's references as lines. They join the page only when opened.
 */
export function client(rowsByFinding: string[][]): void {
  const PAGE = 200;
  const all = <T extends HTMLElement>(selector: string, within: ParentNode = document): T[] => [
    ...within.querySelectorAll<T>(selector),
  ];
  const [search] = all<HTMLInputElement>("#search");
  const [rule] = all<HTMLSelectElement>("#rule");
  const levels = all<HTMLInputElement>("input[name=level]");
  const query = (): string => search?.value.trim().toLowerCase() ?? "";

  const findings = all<HTMLDetailsElement>(".finding").map((element, index) => {
    const rows = rowsByFinding[index] ?? [];
    const ownText = all(".searched", element)
      .map((it) => it.textContent.toLowerCase())
      .join("\n");
    const [list] = all("ol", element);
    const [more] = all("button", element);
    let matching = rows;

    const showMore = (): void => {
      const shown = list?.childElementCount ?? 0;
      for (const row of matching.slice(shown, shown + PAGE)) {
        list?.append(Object.assign(document.createElement("li"), { textContent: row }));
      }
      const left = matching.length - shown - PAGE;
      if (more) Object.assign(more, { hidden: left <= 0, textContent: `Show more (${left} left)` });
    };
    const refresh = (): void => {
      list?.replaceChildren();
      if (element.open) showMore();
    };
    more?.addEventListener("click", () => {
      showMore();
      // A button that vanishes would drop the keyboard's place.
      if (more.hidden) list?.focus();
    });
    element.addEventListener("toggle", refresh);

    return (): boolean => {
      const text = query();
      const isOwnMatch = ownText.includes(text);
      const rowMatches = rows.filter((row) => row.toLowerCase().includes(text));
      matching = rowMatches.length > 0 ? rowMatches : rows;
      const hasLevel = levels.some((box) => box.checked && box.value === element.dataset.level);
      const hasRule = !rule?.value || rule.value === element.dataset.rule;
      element.hidden = !(hasLevel && hasRule && (isOwnMatch || rowMatches.length > 0));
      refresh();
      return !element.hidden;
    };
  });

  const applyFilters = (): void => {
    const shown = findings.filter((filter) => filter()).length;
    for (const status of all("#shown")) status.textContent = `${shown} of ${findings.length} shown`;
  };
  for (const form of all<HTMLFormElement>("form")) {
    form.hidden = false;
    form.addEventListener("input", applyFilters);
    form.addEventListener("submit", (event) => {
      event.preventDefault();
    });
  }
  for (const link of all<HTMLAnchorElement>(".matrix a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      for (const form of all<HTMLFormElement>("form")) form.reset();
      applyFilters();
      for (const finding of all<HTMLDetailsElement>(link.hash)) finding.open = true;
      all(`${link.hash} summary`)[0]?.focus();
    });
  }
  applyFilters();
}
