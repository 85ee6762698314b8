async function drawCharts() {
  const followers = [];
  for (const place of document.querySelectorAll(".chart")) {
    const spec = JSON.parse(place.nextElementSibling.textContent);
    const { view } = await vegaEmbed(place, spec, { actions: { export: true, source: false, compiled: false, editor: false }, renderer: "svg" });
    if (place.classList.contains("follows")) followers.push({ view, source: spec.data.name });
  }
  if (followers.length) followSliders(followers);
  document.body.dataset.ready = "yes";
}

function followSliders(followers) {
  const grid = JSON.parse(document.getElementById("grid").textContent);
  const inputs = [...document.querySelectorAll(".controls input")];

  function show() {
    inputs.forEach((input, i) => {
      const text = grid.sliders[i].values[input.value];
      input.parentElement.querySelector("output").textContent = text;
      input.setAttribute("aria-valuetext", text);
    });
    const plan = grid.plans[inputs.map((input) => input.value).join()] ?? [];
    const ends = plan.map((row) => Object.fromEntries(grid.columns.map((name, i) => [name, row[i]])));
    // A period's rate is drawn from the year in which the period begins.
    const steps = ends.map((row, i) => ({ ...ends[Math.min(i + 1, ends.length - 1)], year: row.year }));
    for (const { view, source } of followers) {
      view.data(source, (source === "steps" ? steps : ends).map((row) => ({ ...row }))).run();
    }
    document.getElementById("chosen").textContent = describe(ends);
  }

  for (const input of inputs) input.addEventListener("input", show);
  show();
}

function describe(rows) {
  if (!rows.length) return "There is no plan for these values.";
  const mean = (name) =>
    rows.slice(1).reduce((sum, row, i) => sum + row[name] * (row.year - rows[i].year), 0) / (rows.at(-1).year - rows[0].year);
  const people = mean("immigrants_per_year").toLocaleString("en", { maximumSignificantDigits: 3 });
  const last = rows.at(-1);
  return `${people} immigrants a year on average (${mean("immigration_rate_pct").toFixed(2)} %); ` +
    `${last.share_65_plus_pct.toFixed(1)} % are 65 or older in ${last.year}.`;
}

drawCharts();
