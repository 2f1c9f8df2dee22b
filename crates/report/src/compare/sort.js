// A heading sorts by its column, the best first and then the other way. Rows without a value stay last.
const table = document.querySelector("table.leaderboard");
const headings = [...table.tHead.rows[0].cells];
headings.forEach((heading, column) => {
  heading.querySelector("button").addEventListener("click", () => {
    const other = { ascending: "descending", descending: "ascending" };
    const order = other[heading.getAttribute("aria-sort")] ?? heading.dataset.best;
    const key = (row) => JSON.parse(row.dataset.keys)[column];
    const compare = (a, b) =>
      (a === null) - (b === null) || (order === "ascending" ? 1 : -1) * ((a > b) - (a < b));
    table.tBodies[0].append(...[...table.tBodies[0].rows].sort((a, b) => compare(key(a), key(b))));
    headings.forEach((each) => each.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", order);
  });
});
