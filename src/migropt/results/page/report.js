const views = new Map(); // by figure

// A chart takes its place's width, so folded ones are drawn once they are opened.
async function drawCharts() {
  for (const figure of document.querySelectorAll("figure")) {
    if (views.has(figure) || figure.closest("details:not([open])")) continue;
    views.set(figure, null);
    views.set(figure, (await vegaEmbed(figure.querySelector(".chart"), chartOf(figure).spec, EMBEDDING)).view);
  }
}

function fitToPaper(printing) {
  document.body.classList.toggle("printing", printing);
  dispatchEvent(new Event("resize"));
}

addEventListener("beforeprint", () => fitToPaper(true));
addEventListener("afterprint", () => fitToPaper(false));
document.getElementById("more-charts").addEventListener("toggle", drawCharts);

drawCharts().then(() => {
  const followers = [...document.querySelectorAll("figure:has(.follows)")];
  if (followers.length) followSliders(followers.map((figure) => views.get(figure)));
  document.body.dataset.ready = "yes";
});
