// Sort a table by a click on a heading. Without scripts the page is whole, only unsorted.
const collator = new Intl.Collator(undefined, { numeric: true });

function sortKey(row, column) {
  const cell = row.cells[column];
  const text = cell?.textContent.trim();
  if (!cell || cell.colSpan > 1 || text === "–") return null;
  const number = parseFloat(text.replace(/,|^under |^over /g, "").replace("−", "-"));
  return column === 0 || Number.isNaN(number) ? text : number;
}

function sortBy(heading) {
  const table = heading.closest("table");
  const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  const keyed = Array.from(table.tBodies[0].rows, (row) => [sortKey(row, heading.cellIndex), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return sign * (typeof a === "number" ? a - b : collator.compare(a, b));
  });
  table.tBodies[0].replaceChildren(...keyed.map(([, row]) => row));
}

for (const heading of document.querySelectorAll(".sortable thead th")) {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  button.addEventListener("click", () => sortBy(heading));
  heading.append(button);
}

// A heading's small print goes in brackets.
function label(heading) {
  const text = heading.textContent.trim();
  const small = heading.querySelector("small")?.textContent;
  return small ? `${text.slice(0, -small.length)}(${small})` : text;
}

// A table that is wider than the screen becomes a list of cards, with each heading beside its cell.
function fitTables() {
  for (const box of document.querySelectorAll(".scroll")) {
    box.classList.remove("cards");
    if (box.scrollWidth <= box.clientWidth) continue;
    const table = box.querySelector("table");
    const labels = Array.from(table.tHead.rows[0].cells, label);
    for (const row of table.tBodies[0].rows) {
      for (const cell of row.cells) cell.dataset.label = cell.colSpan > 1 ? "" : labels[cell.cellIndex];
    }
    box.classList.add("cards");
  }
}

fitTables();
addEventListener("resize", fitTables);
addEventListener("toggle", fitTables, true);
