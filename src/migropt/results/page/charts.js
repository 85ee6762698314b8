// Drawing a page's charts, and saving one as a picture. The report and the explorer share this.
const EMBEDDING = { actions: false, renderer: "svg", tooltip: { offsetX: 16, offsetY: 16 } };

const chartOf = (figure) => JSON.parse(figure.querySelector("script").textContent);

// The picture has the result's finding as its title, and a line of source.
async function savePicture(figure) {
  const { spec, heading, name } = chartOf(figure);
  const { datasets, config, autosize, params, ...chart } = spec;
  const picture = { ...JSON.parse(document.getElementById("frame").textContent), datasets };
  picture.concat[0].concat = [{ ...chart, ...heading }];
  if (params) {
    const year = Number(figure.querySelector("input, select").value);
    picture.params = [{ name: "shown", value: year }];
    heading.title.text = [`${heading.title.text} in ${year}`];
  }
  // Left to guess, vega-embed takes `concat` for plain Vega, and draws the title alone.
  const options = { actions: false, mode: "vega-lite" };
  const { view, finalize } = await vegaEmbed(document.createElement("div"), picture, options);
  const href = await view.toImageURL("png", 3);
  finalize();
  Object.assign(document.createElement("a"), { href, download: `${name}.png` }).click();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("figure .save")) savePicture(target.closest("figure"));
});
