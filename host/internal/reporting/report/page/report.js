// The page reads whole without this script. It lets a reader go to one problem, sort a table and pick out a policy.
// It only moves, hides and marks what is there, and never turns text into markup.
/* global document, location, window, HTMLSelectElement, HTMLTableElement */

/**
 * @param {string} id
 * @returns {HTMLSelectElement | undefined} undefined if the page has nothing to choose from
 */
function menu(id) {
  const element = document.getElementById(id);
  return element instanceof HTMLSelectElement ? element : undefined;
}

/**
 * Hides what is about other problems. The empty string shows all.
 * @param {string} problem
 */
function showProblem(problem) {
  for (const section of document.querySelectorAll("[data-problems]")) {
    const own = (section.getAttribute("data-problems") ?? "").split(" ");
    section.toggleAttribute("hidden", problem !== "" && !own.includes(problem));
  }
}

/**
 * A problem is chosen by the address, so that links and the back button work.
 * @param {HTMLSelectElement} problems
 */
function offerProblems(problems) {
  const follow = () => {
    const target = document.getElementById(location.hash.slice(1));
    const problem = target?.getAttribute("data-problems");
    if (problem || !target || target.id === "ranking") {
      problems.value = problem ?? "";
      showProblem(problems.value);
    }
    target?.scrollIntoView();
  };
  problems.addEventListener("change", () => {
    location.hash = problems.value ? `problem-${problems.value}` : "ranking";
  });
  window.addEventListener("hashchange", follow);
  follow();
}

/**
 * Marks the chosen policy in every table and figure.
 * @param {HTMLSelectElement} policies
 */
function pickPolicy(policies) {
  for (const element of document.querySelectorAll("[data-policy]")) {
    element.classList.toggle("picked", element.getAttribute("data-policy") === policies.value);
  }
  for (const line of document.querySelectorAll("figure path.picked[stroke]")) {
    line.parentElement?.append(line); // over the others
  }
  document.body.classList.toggle("picking", policies.value !== "");
  document.body.style.setProperty("--picked", policies.selectedOptions[0].dataset.colour ?? "");
}

/** @param {HTMLSelectElement} policies */
function offerPolicies(policies) {
  policies.addEventListener("change", () => pickPolicy(policies));
  for (const name of document.querySelectorAll("td.policy")) {
    name.addEventListener("click", () => {
      const policy = name.parentElement?.getAttribute("data-policy") ?? "";
      policies.value = policies.value === policy ? "" : policy;
      pickPolicy(policies);
    });
  }
}

/**
 * Orders two cells: names by the alphabet, and others by their first number. A cell without one comes last.
 * @param {HTMLElement} a
 * @param {HTMLElement} b
 * @param {number} direction 1 for rising, or -1
 * @returns {number}
 */
function compareCells(a, b, direction) {
  const texts = [a, b].map((cell) => cell.textContent ?? "");
  if (a.classList.contains("name")) {
    return direction * texts[0].localeCompare(texts[1], undefined, { numeric: true });
  }
  const [x, y] = texts.map((text) => parseFloat(text.replace("<", "")));
  if (Number.isNaN(x) || Number.isNaN(y)) {
    return Number(Number.isNaN(x)) - Number(Number.isNaN(y));
  }
  return direction * (x - y);
}

/**
 * Turns each heading into a button that sorts by its column, and the other way when pressed again.
 * @param {HTMLTableElement} table
 */
function offerSorting(table) {
  const headings = [...table.rows[0].cells];
  const body = table.tBodies[0];
  const rows = [...body.rows]; // equal cells keep this order
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const rising = heading.getAttribute("aria-sort") !== "ascending";
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      heading.setAttribute("aria-sort", rising ? "ascending" : "descending");
      body.append(...[...rows].sort((a, b) => compareCells(a.cells[column], b.cells[column], rising ? 1 : -1)));
    });
  });
}

function start() {
  const problems = menu("problem");
  const policies = menu("policy");
  document.body.classList.add("scripted");
  document.getElementById("controls")?.removeAttribute("hidden");
  for (const table of document.querySelectorAll("table.sortable")) {
    if (table instanceof HTMLTableElement) {
      offerSorting(table);
    }
  }
  if (policies) {
    offerPolicies(policies);
  }
  if (problems) {
    offerProblems(problems);
  }
}

start();
