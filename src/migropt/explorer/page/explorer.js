// The server answers each address with a whole page. This asks for it, and takes its parts over.
const one = (selector, root = document) => root.querySelector(selector);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

const INSTEAD_OF = { years: "until", until: "years", people: "rate", rate: "people" };

let newest = new AbortController(); // of the question that the page is waiting for
let drawing = Promise.resolve();
let charts = []; // what is drawn: by group, { figure, outline, view } and the datasets that it still lacks
let lastFocused = document.body;
let lastMove = { control: null, time: 0 };

function queryOfForm() {
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(one("#question"))) {
    if (value.trim()) query.append(name, value.trim());
  }
  for (const row of all(".held")) {
    const target = one("select", row).value;
    const level = one("input", row).value.trim() || (target.endsWith("=") ? "100%" : "");
    if (target) query.append("hold", target + (level && !target.endsWith("=") ? "=" : "") + level);
  }
  return query.toString();
}

function moved(control) {
  const box = control.type === "range" ? control.nextElementSibling : control;
  if (box.value && box.name in INSTEAD_OF) document.getElementById(INSTEAD_OF[box.name]).value = "";
  const query = `?${queryOfForm()}`;
  if (query === location.search) return;
  // One drag of a slider is one step back.
  const dragging = control.type === "range" && control === lastMove.control && Date.now() - lastMove.time < 1000;
  lastMove = { control, time: Date.now() };
  history[dragging ? "replaceState" : "pushState"](null, "", query);
  ask({ newForm: control.matches("select") });
}

async function ask({ newForm }) {
  newest.abort();
  // Until a followed link has been answered, the form still holds the question before it.
  if (!one("#question").inert) lastFocused = document.activeElement;
  one("#question").inert = newForm === "always";
  const { signal } = (newest = new AbortController());
  one("main").setAttribute("aria-busy", "true");
  const watching = setInterval(() => showProgress(signal), 400);
  try {
    const response = await fetch(location.pathname + location.search, { signal });
    const text = await response.text();
    if (signal.aborted) return;
    if (!response.ok) throw new Error(text);
    clearInterval(watching);
    await show(new DOMParser().parseFromString(text, "text/html"), newForm, signal);
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  } finally {
    clearInterval(watching);
    if (!signal.aborted) done();
  }
}

async function showProgress(signal) {
  const doing = await fetch("/progress").then((response) => response.text(), () => "");
  if (!signal.aborted && one("main").hasAttribute("aria-busy")) {
    one("#progress").textContent = `${doing || "Working"}\u2026`;
  }
}

function done() {
  one("#question").inert = false;
  one("main").removeAttribute("aria-busy");
  one("#progress").textContent = "";
  document.dispatchEvent(new Event("answered"));
}

function showFailure(error) {
  const message = Object.assign(document.createElement("p"), { className: "refusal" });
  message.textContent = error instanceof TypeError
    ? "The explorer has stopped. Start it again with: migropt explore"
    : error.message;
  one("#said").replaceChildren(message);
  for (const part of all("#actions, #details, .charts")) part.replaceChildren();
}

function show(page, newForm, signal) {
  const focused = one("#question").inert ? lastFocused : document.activeElement;
  document.title = page.title;
  const typing = focused.matches("input[type=text]") && newForm !== "always";
  if (newForm && !typing) {
    const form = one("#question", page);
    const [opened, scrolled] = [all("details[open]"), one("#question").scrollTop];
    for (const { id } of opened) page.getElementById(id)?.setAttribute("open", "");
    one("#question").replaceWith(form);
    form.scrollTop = scrolled;
  }
  for (const part of all("[data-renewed]", page)) {
    document.getElementById(part.id)?.replaceChildren(...part.childNodes);
  }
  unfoldRefusals();
  if (!focused.isConnected) (document.getElementById(focused.id) ?? one("#said")).focus({ preventScroll: true });
  one("#frame").textContent = one("#frame", page).textContent;
  one("#more-charts").hidden = one("#more-charts", page).hidden;
  return draw(all(".charts", page).map((place) => all("figure", place)), signal);
}

function unfoldRefusals() {
  for (const group of all("details:has(.refusal p)")) group.open = true;
}

// A chart whose outline is as before only gets new data, which is several times quicker.
function draw(groups, signal) {
  drawing = drawing.catch(() => {}).then(async () => {
    if (signal.aborted) return;
    const before = charts;
    charts = groups.map((figures, group) => figures.map((figure, index) => renewed(figure, before[group]?.[index])));
    const kept = new Set(charts.flat().map((chart) => chart.view));
    for (const old of before.flat()) if (!kept.has(old.view)) old.view?.finalize();
    all(".charts").forEach((place, group) => place.replaceChildren(...charts[group].map((chart) => chart.figure)));
    await fillThoseInView();
  });
  return drawing;
}

function renewed(figure, old) {
  const { datasets, ...spec } = chartOf(figure).spec;
  const outline = JSON.stringify(spec);
  if (old?.outline !== outline) return { figure, outline, datasets };
  for (const part of ["figcaption", "script"]) one(part, old.figure).replaceWith(one(part, figure));
  return { ...old, datasets };
}

function fillThoseInView() {
  return Promise.all(charts.flat().filter((chart) => chart.datasets && !chart.figure.closest("details:not([open])")).map(fill));
}

async function fill(chart) {
  const { datasets } = chart;
  chart.datasets = null;
  if (chart.view) {
    for (const [name, rows] of Object.entries(datasets)) chart.view.data(name, rows);
    await chart.view.resize().runAsync();
    return;
  }
  chart.view = (await vegaEmbed(one(".chart", chart.figure), { ...JSON.parse(chart.outline), datasets }, EMBEDDING)).view;
}

async function upload(file) {
  const response = await fetch(`/upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
  if (!response.ok) {
    showFailure(new Error(await response.text()));
    return done();
  }
  one("[name=upload]").value = await response.text();
  for (const box of all("[name=where]")) box.value = "";
  history.pushState(null, "", `?${queryOfForm()}`);
  ask({ newForm: "always" });
}

async function copyCommand(button) {
  try {
    await navigator.clipboard.writeText(one("#command").textContent);
    button.textContent = "Copied";
  } catch {
    getSelection().selectAllChildren(one("#command"));
    one("#command").scrollIntoView();
  }
}

document.addEventListener("input", ({ target }) => {
  if (target.type !== "range" || !target.closest("#question")) return;
  target.nextElementSibling.value = target.value;
  moved(target);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "range" || !target.closest("#question")) return;
  if (target.type === "file") return upload(target.files[0]);
  const slider = target.previousElementSibling;
  if (slider?.type === "range") slider.value = target.value.replace(",", ".") || slider.defaultValue;
  moved(target);
});

document.addEventListener("submit", (event) => event.preventDefault());

document.addEventListener("click", (event) => {
  const target = event.target.closest("a, button");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (target.dataset.query) {
    event.preventDefault();
    history.pushState(null, "", `?${target.dataset.query}`);
    ask({ newForm: "always" });
  } else if (target.matches(".clear")) {
    const box = target.previousElementSibling;
    box.value = "";
    box.previousElementSibling.focus();
    history.pushState(null, "", `?${queryOfForm()}`);
    ask({ newForm: "always" });
  } else if (target.matches(".skip")) {
    event.preventDefault();
    one("#said").focus();
  } else if (target.id === "copy") {
    copyCommand(target);
  }
});

addEventListener("popstate", () => ask({ newForm: "always" }));

unfoldRefusals();
one("#more-charts").addEventListener("toggle", () => (drawing = drawing.then(fillThoseInView)));
draw(all(".charts").map((place) => all("figure", place)), newest.signal).then(() => (document.body.dataset.ready = "yes"));
