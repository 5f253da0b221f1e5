// Lets the reader of a report sort its tables and hide methods. It holds no data of the study, so
// that it is the same in every page, and no label can become code.
"use strict";

// Sorting

const NUMBER = /^(<?)(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?|inf)(?:\/(\d+))?/;

// What a cell is sorted by, as a list of numbers and texts, or null if it has no value.
function sortKey(text, numeric) {
  if (!numeric) {
    const parts = text.toLowerCase().split(/(\d+(?:\.\d+)?(?:e\d+)?)/);
    return text ? parts.map((part, i) => (i % 2 ? Number(part) : part)) : null;
  }
  const match = NUMBER.exec(text);
  if (!match) return null;
  const [, below, digits, total] = match;
  const value = digits === "inf" ? Infinity : Number(digits) / (Number(total) || 1);
  // Doubles blur huge integers.
  const exact = /^-?\d+$/.test(text) ? BigInt(text) : value;
  // A dagger marks a figure of the finished runs alone, which ranks below all others.
  return [Number(text.includes("†")), exact, below ? 0 : 1];
}

// Compares two keys in a direction, 1 or -1. Cells without a value come last in both.
function compareKeys(a, b, direction) {
  if (!a || !b) return Number(!a) - Number(!b);
  for (let i = 0; i < Math.min(a.length, b.length); i++) {
    if (a[i] < b[i]) return -direction;
    if (a[i] > b[i]) return direction;
  }
  return direction * (a.length - b.length);
}

// Sorts the rows within each group, and then the groups by their first rows. Summary rows keep
// their place, and so does the group that they sum up. A direction of 0 restores the first order.
function sortTable(table, groups, column, numeric, direction) {
  const byKey = (a, b) => (direction ? compareKeys(a.key, b.key, direction) : 0);
  const isSummary = (group) => group?.body.classList.contains("summary");
  let movable = [];
  const placeMovable = () => {
    for (const { body } of movable.sort(byKey)) table.append(body);
    movable = [];
  };
  groups.forEach((group, index) => {
    const rows = group.rows.map((row) => ({
      row,
      key: sortKey(row.cells[column].textContent, numeric),
    }));
    if (!isSummary(group)) {
      for (const { row } of rows.sort(byKey)) group.body.append(row);
    }
    if (isSummary(group) || isSummary(groups[index + 1])) {
      placeMovable();
      table.append(group.body);
    } else {
      movable.push({ body: group.body, key: (rows.find(({ row }) => !row.hidden) ?? rows[0]).key });
    }
  });
  placeMovable();
}

// Turns each title into a button that sorts upwards, then downwards, and then as at first.
function makeSortable(table) {
  if (table.querySelectorAll("tbody:not(.summary) > tr").length < 2) return;
  const groups = [...table.tBodies].map((body) => ({ body, rows: [...body.rows] }));
  const titles = [...table.querySelector(".titles").cells];
  titles.forEach((title, column) => {
    if (!title.textContent) return;
    const button = document.createElement("button");
    button.type = "button";
    button.title = "Sort by this column";
    button.append(...title.childNodes);
    title.append(button);
    button.addEventListener("click", () => {
      const direction = { ascending: -1, descending: 0 }[title.getAttribute("aria-sort")] ?? 1;
      for (const other of titles) other.removeAttribute("aria-sort");
      if (direction) title.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      sortTable(table, groups, column, !title.classList.contains("name"), direction);
    });
  });
}

// Hiding methods

// A plot's address, with a style added to its SVG that hides the elements whose ids begin so.
function withoutCurves(source, prefixes) {
  const [header, content] = source.split(",");
  const svg = atob(content);
  const present = prefixes.filter((prefix) => svg.includes(`id="${prefix}`));
  if (!present.length) return source;
  const style = `<style>${present.map((prefix) => `[id^="${prefix}"]`)} { display: none }</style>`;
  const end = svg.lastIndexOf("</svg>");
  return `${header},${btoa(svg.slice(0, end) + style + svg.slice(end))}`;
}

function enableChooser(chooser) {
  const boxes = [...chooser.querySelectorAll("input")];
  const summary = chooser.querySelector("summary");
  const notice = document.getElementById("hidden-methods");
  const plots = [...document.images].map((image) => ({ image, source: image.src }));

  function update() {
    const off = boxes.filter((box) => !box.checked);
    const numbers = new Set(off.map((box) => box.value));
    for (const element of document.querySelectorAll("[data-method]")) {
      element.hidden = numbers.has(element.dataset.method);
    }
    const prefixes = off.map((box) => `${chooser.dataset.gidPrefix}${box.value}-`);
    for (const { image, source } of plots) {
      const wanted = withoutCurves(source, prefixes);
      if (image.src !== wanted) image.src = wanted;
    }
    summary.textContent = off.length ? `Methods (${off.length} hidden)` : "Methods";
    const names = off.map((box) => box.parentElement.textContent).join("; ");
    notice.textContent = `Hidden from tables and curves, but still in every verdict: ${names}.`;
    notice.hidden = !off.length;
  }

  chooser.addEventListener("change", update);
  for (const button of chooser.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      for (const box of boxes) box.checked = button.value === "all";
      update();
    });
  }
  chooser.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    chooser.open = false;
    summary.focus();
  });
  document.addEventListener("click", (event) => {
    if (!chooser.contains(event.target)) chooser.open = false;
  });
  chooser.hidden = false;
}

document.querySelectorAll("table").forEach(makeSortable);
document.querySelectorAll("#method-chooser").forEach(enableChooser);
