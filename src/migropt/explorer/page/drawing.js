// The page's charts. One whose outline is as before only gets new data, which is much quicker.
const charts = {}; // by their place's id: { figure, outline, view }, and any datasets still to be drawn
let drawing = Promise.resolve();

function inTurn(work) {
  return (drawing = drawing.catch(() => {}).then(work));
}

function draw(page, places, signal) {
  const fresh = places.map((id) => all("figure", page.getElementById(id)));
  return inTurn(async () => {
    if (signal.aborted) return;
    places.forEach((id, i) => place(id, fresh[i]));
    await fillThoseInView();
  });
}

function place(id, figures) {
  const before = charts[id] ?? [];
  charts[id] = figures.map((figure, index) => renewed(figure, before[index]));
  const kept = new Set(charts[id].map((chart) => chart.view));
  for (const old of before) if (!kept.has(old.view)) old.view?.finalize();
  const [parent, wanted] = [document.getElementById(id), charts[id].map((chart) => chart.figure)];
  const same = wanted.length === parent.children.length && wanted.every((figure, i) => figure === parent.children[i]);
  if (!same) parent.replaceChildren(...wanted);
}

function renewed(figure, old) {
  const { datasets, ...spec } = chartOf(figure).spec;
  const outline = JSON.stringify(spec);
  if (old?.outline !== outline) {
    one(".chart", figure).style.minHeight = `${spec.height}px`;
    return { figure, outline, datasets };
  }
  for (const part of ["figcaption", "script"]) one(part, old.figure).replaceWith(one(part, figure));
  return { ...old, datasets };
}

async function fillThoseInView() {
  const waiting = Object.values(charts).flat().filter((chart) => chart.datasets);
  await Promise.all(waiting.filter((chart) => !chart.figure.closest("details:not([open]), [hidden]")).map(fill));
  showPlan();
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

// The plan of a sweep that its sliders pick.
function showPlan() {
  if (!one("#grid")) return;
  const drawn = (charts.first ?? []).filter((chart) => chart.view);
  const followers = [];
  for (const { figure, view } of drawn) if (figure.dataset.follows) followers[figure.dataset.follows] = view;
  showChosenPlan(followers, drawn.filter((chart) => chart.outline.includes('"name":"dot"')).map((chart) => chart.view));
}
