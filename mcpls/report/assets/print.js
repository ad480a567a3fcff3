// Paper cannot scroll. So for printing, each table is copied into blocks of columns that fit the
// page, one below the other. markup.py has chosen the blocks.
const folded = []; // the sections that were unfolded for printing

function copyOfRow(row, block) {
  const copy = row.cloneNode(false);
  let column = 0;
  for (const cell of row.cells) {
    if (block.includes(column)) copy.append(cell.cloneNode(true));
    column += cell.colSpan;
  }
  return copy;
}

function copyOfBlock(table, block) {
  const copy = document.createElement("table");
  const rows = table === graphs ? matchingRows() : table.tBodies[0].rows;
  const sums = table.tFoot.hidden ? [] : table.tFoot.rows;
  for (const row of table.tHead.rows) copy.createTHead().append(copyOfRow(row, block));
  // The sums go into a second body, as a foot would be repeated on every sheet.
  for (const part of [rows, sums]) {
    const section = copy.createTBody();
    for (const row of part) section.append(copyOfRow(row, block));
  }
  return copy;
}

function setPrinting(isPrinting) {
  for (const copies of document.querySelectorAll(".printed")) copies.remove();
  if (isPrinting) folded.push(...document.querySelectorAll("details:not([open])"));
  for (const section of folded) section.open = isPrinting;
  if (!isPrinting) {
    folded.length = 0;
    draw();
    return;
  }
  showPosition(matchingRows().length);
  for (const table of document.querySelectorAll("table[data-blocks]")) {
    const copies = document.createElement("div");
    copies.className = "printed";
    copies.append(...JSON.parse(table.dataset.blocks).map((block) => copyOfBlock(table, block)));
    table.parentElement.after(copies);
  }
}
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
matchMedia("print").onchange = (media) => setPrinting(media.matches);
