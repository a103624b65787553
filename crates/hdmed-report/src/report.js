// Sorts and searches the long tables. Their text is only ever moved or compared, never parsed.
for (const box of document.querySelectorAll(".explore")) {
  const body = box.querySelector("tbody");
  const status = box.querySelector("[role=status]");
  const mostShown = body.rows.length;
  const rows = [...body.rows, ...box.querySelector("template").content.children];
  const search = document.createElement("input");

  function show() {
    const words = search.value.toLowerCase().split(/\s+/);
    const found = rows.filter((row) => {
      const text = row.cells[0].textContent.toLowerCase();
      return words.every((word) => text.includes(word));
    });
    body.replaceChildren(...found.slice(0, mostShown));
    status.textContent = `${Math.min(found.length, mostShown)} of ${rows.length} rows are shown.`;
  }

  // A cell sorts by its first number, and one that has none comes last.
  function sort(heading) {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const isText = heading.cellIndex === 0;
    const keys = new Map();
    for (const row of rows) {
      const text = row.cells[heading.cellIndex].textContent;
      const number = parseFloat(text.replace(/^[^-\d]*/, ""));
      keys.set(row, isText ? text : number + (text[0] === ">") - (text[0] === "<"));
    }
    const collator = new Intl.Collator("en", { numeric: true });
    const compare = isText
      ? (a, b) => sign * collator.compare(a, b)
      : (a, b) => isNaN(a) - isNaN(b) || sign * (a - b) || 0;
    rows.sort((a, b) => compare(keys.get(a), keys.get(b)));
    for (const other of heading.parentElement.cells) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    show();
  }

  search.type = "search";
  search.placeholder = search.ariaLabel = "Search by name or ID";
  search.addEventListener("input", show);
  box.prepend(search);
  for (const heading of box.querySelectorAll("th")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    button.addEventListener("click", () => sort(heading));
    heading.append(button);
  }
}
