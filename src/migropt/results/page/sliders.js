// Sliders through the plans of a sweep, all of which the page holds.
function followSliders(views) {
  for (const input of document.querySelectorAll(".controls input")) {
    input.addEventListener("input", () => showChosenPlan(views));
  }
  showChosenPlan(views);
}

// `views` draw the plan's path, in the order of the grid's charts. `dotted` ones mark it on a line.
function showChosenPlan(views, dotted = []) {
  const grid = JSON.parse(document.getElementById("grid").textContent);
  const inputs = [...document.querySelectorAll(".controls input")];
  const values = inputs.map((input, i) => grid.sliders[i].values[input.value]);
  inputs.forEach((input, i) => {
    input.parentElement.querySelector("output").textContent = values[i];
    input.setAttribute("aria-valuetext", values[i]);
  });
  const plan = grid.plans[inputs.map((input) => input.value).join()] ?? [];
  const rows = plan.map((row) => Object.fromEntries(grid.columns.map((name, i) => [name, row[i]])));
  views.forEach((view, i) => {
    const chart = grid.charts[i];
    view.data("lines", lineOf(rows, chart)).data("hover", stripsOf(rows, chart)).runAsync();
  });
  const flow = grid.charts[0].column;
  for (const view of dotted) {
    view.data("dot", rows.length ? [{ x: Number(values[0].replaceAll(",", "")), y: meanOf(rows, flow) }] : []).runAsync();
  }
  document.getElementById("chosen").textContent = describePlan(rows, flow, values);
}

function meanOf(rows, name) {
  const total = rows.slice(1).reduce((sum, row, i) => sum + row[name] * (row.year - rows[i].year), 0);
  return total / (rows.at(-1).year - rows[0].year);
}

// A period's migration is drawn from the year in which the period begins.
function lineOf(rows, { column, steps }) {
  const valueAt = (i) => rows[steps ? Math.min(i + 1, rows.length - 1) : i][column];
  return rows.map((row, i) => ({ x: row.year, y: valueAt(i), series: 0 }));
}

function stripsOf(rows, chart) {
  const tip = (title, row) => ({ title, "This plan": figureText(row[chart.column], chart) });
  if (chart.steps) {
    return rows.slice(1).map((row, i) => ({ x: rows[i].year, end: row.year, tip: tip(`${rows[i].year}-${row.year}`, row) }));
  }
  const halfwayTo = (row, other) => (row.year + (other ?? row).year) / 2;
  return rows.map((row, i) => ({ x: halfwayTo(row, rows[i - 1]), end: halfwayTo(row, rows[i + 1]), tip: tip(`${row.year}`, row) }));
}

function figureText(value, { people, unit }) {
  if (!people) return `${value.toFixed(1)}${unit}`;
  const notation = Math.abs(value) >= 1e6 ? "compact" : "standard";
  return value.toLocaleString("en", { maximumSignificantDigits: 3, notation, compactDisplay: "long" });
}

function describePlan(rows, flow, values) {
  if (!rows.length) return "There is no plan for these values.";
  const last = rows.at(-1);
  const who = flow.startsWith("net") ? "net immigrants" : "immigrants";
  return `At ${values.join(" and ")}, the plan has ${figureText(meanOf(rows, flow), { people: true })} ${who} a year, on average. ` +
    `In ${last.year}, ${last.share_65_plus_pct.toFixed(1)} % would be 65 or older.`;
}
