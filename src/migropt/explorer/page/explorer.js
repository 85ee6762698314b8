// The page sends its question and the user's edits. The server answers with a whole page, whose
// parts this takes over. What takes longer, such as the what-ifs, is asked for afterwards.
const PAUSE = 300; // milliseconds without a change, after which the rest is asked for

let question = document.body.dataset.query; // the last one that the server has spelled out
let edits = []; // since then: [a control's id, its value]
let newest = new AbortController(); // of the request that the page is waiting for
let typing = null; // the box whose text has not been sent
let lastStep = { id: null, time: 0 };

function edit(id, value = "") {
  if (edits.at(-1)?.[0] === id && value) edits.pop();
  edits.push([id, value]);
  ask();
}

function go(query, { remember = true } = {}) {
  [question, edits, typing] = [query, [], null];
  ask(remember);
}

async function pageFrom(path, pairs, signal) {
  const response = await fetch(`${path}?${new URLSearchParams(pairs)}`, { signal });
  const text = await response.text();
  signal.throwIfAborted();
  if (!response.ok) throw new Error(text);
  return new DOMParser().parseFromString(text, "text/html");
}

async function ask(remember = true) {
  newest.abort();
  const { signal } = (newest = new AbortController());
  one("main").setAttribute("aria-busy", "true");
  delete document.body.dataset.whole;
  const watching = setInterval(() => showProgress(signal), 400);
  try {
    const page = await pageFrom("/answer", [["question", question], ...edits], signal);
    clearInterval(watching);
    const last = edits.at(-1)?.[0];
    [question, edits] = [page.body.dataset.query, []];
    if (remember) rememberStep(last);
    await show(page, last, signal);
  } catch (error) {
    if (!signal.aborted) showFailure(error);
  } finally {
    clearInterval(watching);
    if (!signal.aborted) done(signal);
  }
}

// One drag of a slider is one step back.
function rememberStep(id) {
  if (`?${question}` === location.search) return;
  const dragging = document.activeElement.type === "range" && id === lastStep.id && Date.now() - lastStep.time < 1000;
  lastStep = { id, time: Date.now() };
  history[dragging ? "replaceState" : "pushState"](null, "", `?${question}`);
}

async function showProgress(signal) {
  const doing = await fetch("/progress").then((response) => response.text(), () => "");
  if (!signal.aborted && one("main").hasAttribute("aria-busy")) {
    one("#progress").textContent = `${doing || "Working"}\u2026`;
  }
}

function done(signal) {
  one("main").removeAttribute("aria-busy");
  one("#progress").textContent = "";
  document.dispatchEvent(new Event("answered"));
  if (!document.body.classList.contains("stale")) setTimeout(() => askForTheRest(signal), PAUSE);
}

async function askForTheRest(signal) {
  try {
    const page = await pageFrom("/rest", [["question", question]], signal);
    if (page.body.hasAttribute("data-answered")) {
      takeOver(page, "[data-later]");
      one("#more-charts").hidden = !one("#others figure", page);
      await draw(page, ["what-ifs", "others"], signal);
    } else {
      giveUpTheRest(page.querySelector(".refusal p").textContent);
    }
  } catch (error) {
    if (!signal.aborted) giveUpTheRest(failureText(error));
  }
  if (!signal.aborted) document.body.dataset.whole = "yes";
}

function giveUpTheRest(reason) {
  for (const id of ["what-ifs", "others"]) place(id, []);
  one("#details").replaceChildren();
  one("#depends-on").textContent = reason;
}

function failureText(error) {
  return error instanceof TypeError ? "The explorer has stopped. Start it again with: migropt explore" : error.message;
}

function showFailure(error, where = "#no-plan") {
  edits = [];
  one(where).replaceChildren(Object.assign(document.createElement("p"), { textContent: failureText(error) }));
  if (where === "#no-plan") document.body.classList.add("stale");
}

async function show(page, edited, signal) {
  const [focused, answered] = [document.activeElement, page.body.hasAttribute("data-answered")];
  const known = new Set(all("#asked [data-edit]").map((control) => control.id));
  document.title = page.title;
  takeOver(page, "[data-form]");
  showValuesInForce(typing);
  if (typing) fitWord(typing);
  document.body.classList.toggle("stale", !answered);
  unfoldRefusals();
  moveFocus(focused, edited, known);
  if (!answered) return;
  takeOver(page, "[data-answer]");
  for (const id of ["#depends", "#more-charts"]) one(id).hidden = one(id, page).hidden;
  await draw(page, ["first"], signal);
}

// To a word that has just been added, or else to what is nearest to a control that has gone.
function moveFocus(focused, edited, known) {
  const added = all("#asked :is(input, select)").filter((control) => !known.has(control.id));
  if (edited === "file") return one("#country").focus();
  if (edited?.startsWith("add-") && added.length) return added[0].focus();
  if (focused.isConnected) return;
  (document.getElementById(focused.dataset.edit || focused.id) ?? one("#said")).focus({ preventScroll: true });
}

function unfoldRefusals() {
  for (const group of all("details:has(.refusal p)")) group.open = true;
}

function fitWord(control) {
  const word = control.closest(".word");
  if (word) word.dataset.text = control.selectedOptions?.[0].text ?? control.value;
}

async function upload(input) {
  try {
    const tokens = [];
    for (const file of input.files) {
      const response = await fetch(`/upload?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
      if (!response.ok) throw new Error(await response.text());
      tokens.push(await response.text());
    }
    if (tokens.length) edit("file", tokens.join());
  } catch (error) {
    showFailure(error, "#file-refusal");
  }
  input.value = "";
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
  if (target.closest("#plans")) return inTurn(showPlan);
  if (!target.hasAttribute("data-edit")) return;
  fitWord(target);
  if (target.type === "text") typing = target;
  if (target.type !== "range") return;
  document.getElementById(target.dataset.edit).value = target.value;
  edit(target.dataset.edit, target.value);
});

document.addEventListener("change", ({ target }) => {
  if (target.type === "file") return upload(target);
  if (target.type === "range" || !target.hasAttribute("data-edit")) return;
  typing = null;
  fitWord(target);
  edit(target.id, target.type === "checkbox" ? (target.checked ? "true" : "") : target.value);
});

// Typing replaces a word.
document.addEventListener("focusin", ({ target }) => {
  if (target.matches("input[type=text][data-edit]")) target.select();
});

document.addEventListener("click", (event) => {
  if (!event.target.closest("#downloads summary, #copy")) one("#downloads")?.removeAttribute("open");
  const target = event.target.closest("a, button");
  if (!target || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (target.id === "copy") return copyCommand(target);
  if (!target.matches("[data-query], [data-edit], .to-control")) return;
  event.preventDefault();
  if (target.dataset.query) go(target.dataset.query);
  else if (target.matches(".to-control")) one(target.hash).focus();
  else edit(target.dataset.edit || target.id);
});

addEventListener("popstate", () => go(location.search.slice(1), { remember: false }));
one("#more-charts").addEventListener("toggle", () => inTurn(fillThoseInView));

unfoldRefusals();
document.body.classList.toggle("stale", !document.body.hasAttribute("data-answered"));
draw(document, ["first"], newest.signal).then(() => {
  document.body.dataset.ready = "yes";
  if (!document.body.classList.contains("stale")) askForTheRest(newest.signal);
});
