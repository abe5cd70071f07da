// Moving, adding and removing fans on the map, and saving them.

const element = id => document.getElementById(id);
const plan = JSON.parse(element("data").textContent);
const sums = new Sums(plan);
const live = {fans: [], figures: null};  // what the page shows now

const share = value => `${(100 * value).toFixed(value > 0 && value < 0.0995 ? 1 : 0)}%`;
const amount = value => `${Math.round(Number(value.toPrecision(3))).toLocaleString("en-US")} ${plan.currency}`;

function fillTable(id, rows) {
  element(id).replaceChildren();
  for (const cells of rows) {
    const row = element(id).insertRow();
    for (const text of cells) row.insertCell().textContent = text;
  }
}

function brokenRules({fans, figures}) {
  const loud = plan.houses.filter((house, n) => figures.levels[n] > house.limit + 1e-6).map(house => house.name);
  return [
    fans.some(fan => !sums.isAllowed(fan)) && "A fan is outside the field, too near its edge, or in a keep-out.",
    sums.isCrowded(fans) && "Two fans are too near each other.",
    loud.length && `It is too loud at ${loud.join(", ")}.`,
  ].filter(Boolean).join(" ");
}

function showFigures() {
  const {fans, figures} = live;
  element("count").textContent = fans.length;
  element("loss").textContent = share(figures.loss);
  element("saving").textContent = amount(figures.saving);
  element("cost").textContent = amount(figures.cost);
  element("payback").textContent = figures.payback === null ? "never" : `${figures.payback.toFixed(1)} years`;
  element("broken").textContent = brokenRules(live);
  const level = n => fans.length ? `${figures.levels[n].toFixed(1)} dBA` : "no fans";
  fillTable("noise", plan.houses.map((house, n) => [house.name, level(n), `${house.limit} dBA`]));
  fillTable("places", fans.map((fan, n) => [n + 1, ...sums.inDegrees(fan).map(angle => angle.toFixed(6))]));
}

const writers = {
  geojson: fans => JSON.stringify({
    type: "FeatureCollection",
    format_version: plan.version,
    features: fans.map((fan, n) => (
      {type: "Feature", properties: {name: `fan ${n + 1}`}, geometry: {type: "Point", coordinates: sums.inDegrees(fan)}}
    )),
  }, null, 1),
  kml: fans => [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>fans</name>',
    `<ExtendedData><Data name="format_version"><value>${plan.version}</value></Data></ExtendedData>`,
    ...fans.map((fan, n) => (
      `<Placemark><name>fan ${n + 1}</name><Point><coordinates>${sums.inDegrees(fan)}</coordinates></Point></Placemark>`
    )),
    "</Document></kml>",
  ].join("\n"),
  yaml: fans => plan.case + (fans.length ? "fans:" : "fans: []") + fans.map(([x, y], n) => {
    const keys = `machine: ${JSON.stringify(plan.machine)}, position: [${x.toFixed(1)}, ${y.toFixed(1)}]`;
    return `\n- {${keys}, sweep: {start: ${137.5 * n % 360}}}`;
  }).join(""),
};

function save(kind) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([writers[kind](live.fans) + "\n"]));
  link.download = `${plan.name}-layout.${kind}`;
  link.click();
}

// The neediest place that keeps the rules of distance; or if there is none, the field's first.
function placeForOneMore() {
  const free = plan.points
    .map((point, n) => ({point, need: live.figures.losses[n] + 1e-9 * Math.min(1e4, ...live.fans.map(fan => distance(fan, point)))}))
    .filter(({point}) => sums.isAllowed(point) && live.fans.every(fan => distance(fan, point) >= plan.apart));
  return free.sort((one, other) => other.need - one.need)[0]?.point ?? plan.points[0];
}

function connect(drawing) {
  const marks = drawing.get_model_by_name("fans");
  const picture = drawing.get_model_by_name("losses");
  let isDue = false;

  function refresh() {
    isDue = false;
    live.fans = Array.from(marks.data.x, (x, n) => [x, marks.data.y[n]]);
    live.figures = sums.figures(live.fans);
    picture.data.image[0].set(plan.nearest.map(point => live.figures.losses[point]));
    picture.change.emit();
    showFigures();
  }

  function place(fans) {
    marks.selected.indices = [];
    marks.data = {x: fans.map(fan => fan[0]), y: fans.map(fan => fan[1])};
    refresh();
  }

  // A drag sends more moves than there are frames.
  marks.change.connect(() => {
    if (!isDue) requestAnimationFrame(refresh);
    isDue = true;
  });
  element("layout").onchange = event => place(plan.layouts[event.target.value]);
  element("reset").onclick = () => place(plan.layouts[element("layout").value]);
  element("add").onclick = () => place([...live.fans, placeForOneMore()]);
  element("remove").onclick = () => {
    const chosen = marks.selected.indices.length ? marks.selected.indices : [live.fans.length - 1];
    place(live.fans.filter((_, n) => !chosen.includes(n)));
  };
  element("layout").value = plan.shown;
  place(plan.layouts[plan.shown]);
}

for (const button of document.querySelectorAll("[data-save]")) button.onclick = () => save(button.dataset.save);
element("units").onchange = event => document.body.className = event.target.value;
element("print").onclick = () => print();
Bokeh.embed.embed_item(JSON.parse(element("item").textContent)).then(views => {
  connect(Bokeh.documents[0]);
  // Bokeh's own canvas keeps the screen's size on paper.
  addEventListener("beforeprint", () => element("printed").replaceChildren([...views][0].export("png").canvas));
});
