// Sorts and filters the table of graphs. A long one shows only its first rows until more are asked
// for, so that a large experiment stays responsive. The others wait in the table's <template>.
const byId = (id) => document.getElementById(id);
const graphs = byId("graphs");
const body = graphs.tBodies[0];
const headings = [...graphs.tHead.rows[graphs.tHead.rows.length - 1].cells];
const allRows = [...body.rows, ...(graphs.querySelector("template")?.content.children ?? [])];
const rowsAtOnce = body.rows.length;
const collator = new Intl.Collator("en", { numeric: true });
const view = { column: null, direction: 1, count: rowsAtOnce };

// Returns the number in a cell such as "1,024*", "(5.0)", "<0.001" or "2/3", or null if it has none.
function numberIn(cell) {
  const text = cell.textContent.replaceAll(",", "");
  const [number, divisor = 1] = text.match(/-?\d[\d.]*(e[-+]?\d+)?/g) ?? [];
  if (number === undefined) return null;
  return number / (text.startsWith("<") ? 2 : divisor);
}

// Orders rows by the chosen column. Cells without a number come last in both directions.
function sorted(rows) {
  const isText = headings[view.column].classList.contains("text");
  const keyOf = (cell) => (isText ? cell.textContent : numberIn(cell));
  const keyed = rows.map((row) => [keyOf(row.cells[view.column]), row]);
  keyed.sort(([a], [b]) => {
    if (a === null || b === null) return (a === null) - (b === null);
    return view.direction * (isText ? collator.compare(a, b) : a - b);
  });
  return keyed.map(([, row]) => row);
}

function matchingRows() {
  const words = byId("filter").value.toLowerCase().split(/\s+/);
  const tag = byId("kind").value;
  const rows = allRows.filter((row) => {
    const text = `${row.querySelector(".name").textContent}|${row.dataset.tags}`.toLowerCase();
    const hasTag = !tag || row.dataset.tags.split("|").slice(2).includes(tag);
    return hasTag && words.every((word) => text.includes(word));
  });
  return view.column === null ? rows : sorted(rows);
}

function showPosition(shownCount) {
  const [count, total] = [shownCount, allRows.length].map((each) => each.toLocaleString("en"));
  const kind = byId("kind").value && byId("kind").selectedOptions[0].text;
  const filter = [byId("filter").value, kind].filter(Boolean).join(", ");
  byId("position").textContent = `${count} of ${total} rows${filter && `, for "${filter}"`}`;
}

function draw() {
  const rows = matchingRows();
  const shown = rows.slice(0, view.count);
  body.replaceChildren(...shown);
  showPosition(shown.length);
  byId("more").hidden = shown.length === rows.length;
  graphs.tFoot.hidden = rows.length < allRows.length; // its sums are over all rows
}

headings.forEach((heading, column) => {
  const button = document.createElement("button");
  button.append(...heading.childNodes);
  heading.append(button);
  heading.onclick = () => {
    view.direction = view.column === column ? -view.direction : 1;
    view.column = column;
    for (const other of headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", view.direction > 0 ? "ascending" : "descending");
    draw();
  };
});
byId("filter").oninput = byId("kind").onchange = draw;
byId("more").onclick = () => {
  view.count += rowsAtOnce;
  draw();
};
// After Back, a browser may restore the controls later than it runs this script.
addEventListener("pageshow", () => setTimeout(draw));
draw();
