// Sorts and searches the ranking by moving and hiding its rows.
(() => {
  const body = document.querySelector("#ranking tbody");
  const rows = [...body.rows];
  const headers = [...document.querySelectorAll("#ranking th:not([data-unsorted])")];

  for (const header of headers) {
    const numeric = header.classList.contains("number");
    const key = (row) => {
      const cell = row.cells[header.cellIndex];
      return numeric ? Number(cell.dataset.value) : cell.textContent.trim().toLowerCase();
    };
    const button = document.createElement("button");
    button.textContent = header.textContent;
    header.replaceChildren(button);
    button.addEventListener("click", () => {
      const largestFirst = numeric && header.cellIndex > 0;
      const sign = (header.ariaSort ? header.ariaSort === "ascending" : largestFirst) ? -1 : 1;
      for (const each of headers) each.ariaSort = null;
      header.ariaSort = sign > 0 ? "ascending" : "descending";
      body.append(...rows.toSorted((a, b) => sign * ((key(a) > key(b)) - (key(a) < key(b)))));
    });
  }

  document.querySelector("input[type=search]").addEventListener("input", ({ target }) => {
    const words = target.value.toLowerCase().split(/\s+/);
    for (const row of rows) {
      const text = row.cells[1].textContent.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    const shown = rows.filter((row) => !row.hidden).length;
    document.querySelector("[role=status]").textContent = shown < rows.length ? `${shown} of ${rows.length}` : "";
  });
})();
