// The page reads whole without this script. It lets a reader go to one problem, sort a table, pick out a policy and
// save a figure. It only moves, hides and marks what is there, and never turns text into markup.
//
// The view is kept in the address alone, as in #figures&problem=3&policy=whittle&sort=ranking-3.2.descending.
// Each control makes a new address, and show makes the page agree with it.
/* global Blob, document, Element, history, location, URL, URLSearchParams, window, XMLSerializer */
/* global HTMLSelectElement, HTMLTableElement */

/**
 * @typedef {object} View
 * @property {string} section the id of the element to go to
 * @property {string} problem the number of the one problem that is shown, or "" for all
 * @property {string} policy the name of the policy that is picked out, or ""
 * @property {Map<string, string>} sorts by a table's id: the index of a column and a direction, as in "2.ascending"
 */

/** @param {string} selector */
const all = (selector) => [...document.querySelectorAll(selector)];

/**
 * @param {string} id
 * @returns {HTMLSelectElement} an empty menu if the page has nothing to choose from
 */
function menu(id) {
  const element = document.getElementById(id);
  return element instanceof HTMLSelectElement ? element : document.createElement("select");
}

const problemMenu = menu("problem");
const policyMenu = menu("policy");

/** @param {HTMLOptionElement} option of the policies' menu */
const policyName = (option) => (option.value && option.textContent) ?? "";

/**
 * @param {string} section
 * @returns {string} the problem that a section such as problem-3 or figures-3 belongs to, or ""
 */
function problemOf(section) {
  return document.getElementById(section)?.getAttribute("data-problems") ?? "";
}

/** @returns {View} */
function currentView() {
  const [section, ...settings] = location.hash.slice(1).split("&");
  const parameters = new URLSearchParams(settings.join("&"));
  const sorts = new Map();
  for (const sort of parameters.getAll("sort")) {
    const [table, ...order] = sort.split(".");
    sorts.set(table, order.join("."));
  }
  const problem = problemOf(section) || (parameters.get("problem") ?? "");
  return { section, problem, policy: parameters.get("policy") ?? "", sorts };
}

/**
 * Changes a part of the view, as a new step of the browser's history. It leaves the focus where it is.
 * @param {Partial<View>} change
 */
function go(change) {
  const view = { ...currentView(), ...change };
  const parameters = new URLSearchParams();
  if (view.problem && !problemOf(view.section)) {
    parameters.set("problem", view.problem);
  }
  if (view.policy) {
    parameters.set("policy", view.policy);
  }
  for (const [table, order] of view.sorts) {
    parameters.append("sort", `${table}.${order}`);
  }
  const address = `#${view.section}&${parameters}`.replace(/&$/, "");
  if (address !== location.hash) {
    history.pushState("seen", "", address);
  }
  show(change.section !== undefined);
}

/**
 * Makes the page agree with its address.
 * @param {boolean} scroll whether to go to the address's section too
 */
function show(scroll) {
  const view = currentView();
  showProblem(view.problem);
  pickPolicy(view.policy);
  for (const [table, sort] of sorters) {
    sort(view.sorts.get(table) ?? "");
  }
  document.getElementById("controls")?.classList.toggle("in-use", Boolean(problemMenu.value || policyMenu.value));
  if (scroll) {
    document.getElementById(view.section)?.scrollIntoView();
  }
}

/** Shows an address that the browser has gone to. If it has been there before, it restores the place on the page. */
function arrive() {
  show(history.state !== "seen");
  history.replaceState("seen", "");
}

/**
 * Hides what is about other problems. A problem that the page does not have shows all.
 * @param {string} wanted
 */
function showProblem(wanted) {
  const problem = [...problemMenu.options].some((option) => option.value === wanted) ? wanted : "";
  problemMenu.value = problem;
  for (const section of all("[data-problems]")) {
    const own = (section.getAttribute("data-problems") ?? "").split(" ");
    section.toggleAttribute("hidden", problem !== "" && !own.includes(problem));
  }
}

/** The tag of the policy that is marked. */
let marked = "";

/**
 * Marks a policy in every table and figure, and says so under each figure that does not draw it.
 * @param {string} name
 */
function pickPolicy(name) {
  const option = [...policyMenu.options].find((option) => policyName(option) === name);
  const tag = option?.value ?? "";
  policyMenu.value = tag;
  if (tag === marked) {
    return;
  }
  marked = tag;

  all(".undrawn").forEach((note) => note.remove());
  all(".picked").forEach((element) => element.classList.remove("picked"));
  all(`[data-policy~="${tag}"]`).forEach((element) => element.classList.add("picked"));
  for (const button of all("td.policy button")) {
    button.setAttribute("aria-pressed", String(button.closest(".picked") !== null));
  }
  if (tag === "") {
    return;
  }
  document.body.style.setProperty("--picked", option?.dataset.colour ?? "");
  for (const line of all("figure path.picked[stroke]")) {
    line.parentElement?.append(line); // over the others
  }
  for (const caption of all("figure:not(:has(.picked)) figcaption")) {
    const note = document.createElement("span");
    note.className = "undrawn";
    note.textContent = `This figure does not draw ${name}.`;
    caption.prepend(note);
  }
}

/**
 * Makes a cell's content a button, which a keyboard can reach. A click anywhere in the cell counts.
 * @param {Element} cell
 * @param {() => void} press
 */
function makeButton(cell, press) {
  const button = document.createElement("button");
  button.append(...cell.childNodes);
  cell.append(button);
  cell.addEventListener("click", press);
  return button;
}

function offerPolicies() {
  policyMenu.addEventListener("change", () => go({ policy: policyName(policyMenu.selectedOptions[0]) }));
  for (const cell of policyMenu.length > 0 ? all("td.policy") : []) {
    const button = makeButton(cell, () => go({ policy: cell.closest(".picked") ? "" : (cell.textContent ?? "") }));
    button.setAttribute("aria-pressed", "false");
  }
}

function offerProblems() {
  problemMenu.addEventListener("change", () => {
    const problem = problemMenu.value;
    const inFigures = currentView().section.startsWith("figures");
    const own = `${inFigures ? "figures" : "problem"}-${problem}`;
    const whole = inFigures ? "figures" : "ranking";
    go({ problem, section: document.getElementById(own) ? own : whole });
  });
}

/** Has the links within the page keep the rest of the view. */
function followLinks() {
  document.addEventListener("click", (event) => {
    const link = event.target instanceof Element ? event.target.closest('a[href^="#"]') : null;
    if (link && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      const section = (link.getAttribute("href") ?? "").slice(1);
      go({ section });
      const target = document.getElementById(section);
      target?.setAttribute("tabindex", "-1");
      target?.focus({ preventScroll: true }); // so that the Tab key goes on from there
    }
  });
}

/**
 * Returns what a cell is sorted by: a name, or the unrounded number that its row gives, or else its first number.
 * @param {HTMLTableRowElement} row
 * @param {number} column
 * @returns {string | number}
 */
function sortKey(row, column) {
  const text = row.cells[column].textContent ?? "";
  if (row.cells[column].classList.contains("name")) {
    return text;
  }
  return parseFloat(row.dataset.keys?.split(",")[column] || text);
}

/**
 * Orders two keys. One that is not a number comes last in both directions.
 * @param {string | number} a
 * @param {string | number} b
 * @param {number} direction 1 for rising, or -1
 * @returns {number}
 */
function compareKeys(a, b, direction) {
  if (typeof a === "string" || typeof b === "string") {
    return direction * String(a).localeCompare(String(b), undefined, { numeric: true });
  }
  if (Number.isNaN(a) || Number.isNaN(b)) {
    return Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  }
  return direction * (a - b);
}

/**
 * Has each heading sort by its column: rising, then falling, and then not at all.
 * @param {HTMLTableElement} table
 * @returns {(order: string) => void} puts the table in an order of a view's, or for "" in the order that it had
 */
function offerSorting(table) {
  const headings = [...table.rows[0].cells];
  const rows = [...table.tBodies[0].rows]; // equal cells keep this order
  const blockStarts = rows.filter((row) => row.classList.contains("block"));
  headings.forEach((heading, column) => {
    makeButton(heading, () => {
      const sorts = currentView().sorts;
      const direction = heading.getAttribute("aria-sort");
      if (direction === "descending") {
        sorts.delete(table.id);
      } else {
        sorts.set(table.id, `${column}.${direction ? "descending" : "ascending"}`);
      }
      go({ sorts });
    });
  });

  let shown = "";
  return (order) => {
    if (order === shown) {
      return; // moving a row would take the focus from it
    }
    shown = order;
    const [, index, direction] = order.match(/^(\d+)\.(ascending|descending)$/) ?? [];
    const column = Number(index);
    const isSorted = column < headings.length;
    const sorted = [...rows];
    headings.forEach((heading) => heading.removeAttribute("aria-sort"));
    if (isSorted) {
      headings[column].setAttribute("aria-sort", direction);
      sorted.sort((a, b) => compareKeys(sortKey(a, column), sortKey(b, column), direction === "ascending" ? 1 : -1));
      table.closest("details")?.setAttribute("open", "");
    }
    blockStarts.forEach((row) => row.classList.toggle("block", !isSorted));
    table.tBodies[0].append(...sorted);
  };
}

/** Has each figure's link save it as it was drawn, with the font that the page holds once for all. */
function offerFigures() {
  const font = new Blob([`<style>${document.getElementById("font")?.textContent}</style>`]);
  for (const link of all("a[data-save]")) {
    const svg = link.closest("figure")?.querySelector("svg");
    const text = svg ? new XMLSerializer().serializeToString(svg) : "";
    const content = text.indexOf(">") + 1;
    const file = new Blob([text.slice(0, content), font, text.slice(content)], { type: "image/svg+xml" });
    link.setAttribute("href", URL.createObjectURL(file));
    link.setAttribute("download", link.getAttribute("data-save") ?? "");
  }
}

/**
 * Links to the files that the page does not hold, if it is still in its results folder. It goes by the folder's name,
 * since the page may ask for no file to find out.
 */
function linkToFolder() {
  const [folder, page] = location.pathname.split("/").slice(-2);
  const names = new URLSearchParams(`folder=${folder?.replace(/[+&]/g, encodeURIComponent)}`); // decodes, and never throws
  if (page === "report.html" && names.get("folder") === document.body.dataset.folder) {
    all("a[data-file]").forEach((link) => link.setAttribute("href", link.getAttribute("data-file") ?? ""));
    all(".elsewhere").forEach((words) => words.remove());
  }
}

const sorters = new Map(
  all("table.sortable")
    .filter((table) => table instanceof HTMLTableElement)
    .map((table) => [table.id, offerSorting(table)]),
);
offerFigures();
linkToFolder();
offerProblems();
offerPolicies();
followLinks();
document.getElementById("controls")?.removeAttribute("hidden");
window.addEventListener("popstate", arrive);
arrive();
