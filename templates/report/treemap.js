// A treemap of one folder or file at a time, so that its cost does not grow with the functions.
(() => {
  const MOST_FUNCTIONS_AT_ONCE = 120;
  const [chart, zoom, measure] = ["treemap", "zoom", "colour"].map((id) => document.getElementById(id));
  const inert = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  const leaf = (label, place) => ({ label, place, size: sheets.numberIn(place.lines), children: [] });

  function grow() {
    const top = { label: document.querySelector(".subject").textContent, children: [] };
    const folders = new Map();
    for (const file of places.values()) {
      const names = file.path.split("/");
      let folder = top;
      names.slice(0, -1).forEach((label, depth) => {
        const key = names.slice(0, depth + 1).join("/");
        if (!folders.has(key)) folder.children.push(folders.set(key, { label, children: [] }).get(key));
        folder = folders.get(key);
      });
      const children = file.functions.map((each) => leaf(each.name, each));
      folder.children.push({ ...leaf(names.at(-1), file), children });
    }
    return joined(top, null);
  }

  // A folder that only holds one other is shown together with it.
  function joined(node, parent) {
    while (!node.place && node.children.length === 1 && !node.children[0].place) {
      const [only] = node.children;
      node = { ...only, label: node.label === only.label ? only.label : `${node.label}/${only.label}` };
    }
    node.parent = parent;
    node.children = node.children.map((child) => joined(child, node));
    node.functions = node.children.reduce((sum, child) => sum + (child.place?.name ? 1 : child.functions), 0);
    return node;
  }

  let current = grow();
  let tiles = [];

  function collect(node, parent, deep) {
    const tile = { node, id: String(tiles.length), parent };
    tiles.push(tile);
    tile.open = node.children.length > 0 && (deep || !node.place || node === current);
    if (tile.open) for (const child of node.children) collect(child, tile.id, deep);
  }

  // Colours run over the logarithm, between the values that leave 2% of the area on either side.
  function colourScale(leaves) {
    const value = (node) => sheets.numberIn(node.place[measure.value]) || 0;
    const ranked = leaves.toSorted((a, b) => value(a) - value(b));
    const area = leaves.reduce((sum, node) => sum + node.size, 0);
    const at = (share) => {
      let passed = 0;
      return ranked.find((node) => (passed += node.size) >= share * area) ?? ranked.at(-1);
    };
    const [low, high] = [at(0.02), at(0.98)];
    const scaled = (node) => Math.log(value(node) + (value(high) / 20 || 1));
    const stops = [0, 1, 2, 3, 4].map((n) => theme.colour(`--heat-${n}`).match(/\d+/g).map(Number));
    const [first, last] = document.querySelectorAll("#map .scale span");
    first.textContent = low.place[measure.value];
    last.textContent = `${high.place[measure.value]} ${measure.selectedOptions[0].text}`;
    return (node) => {
      const share = (scaled(node) - scaled(low)) / (scaled(high) - scaled(low));
      const position = Math.min(3.999, Math.max(0, 4 * (Number.isFinite(share) ? share : 0.25)));
      const [from, to] = stops.slice(Math.floor(position));
      return `rgb(${from.map((part, i) => Math.round(part + (to[i] - part) * (position % 1)))})`;
    };
  }

  function hover({ label, place }) {
    if (!place) return `<b>${inert(label)}</b>`;
    const lines = [`${place.fixes} expected fixes (${place.range})`, `${place.lines} lines, ${place.density} fixes per 1,000`, place.why];
    return [`<b>${inert(place.name || place.path)}</b>`, ...lines.map(inert)].join("<br>");
  }

  function figure() {
    tiles = [];
    collect(current, "", current.functions <= MOST_FUNCTIONS_AT_ONCE);
    const colour = colourScale(tiles.filter((tile) => !tile.open).map((tile) => tile.node));
    const [frame, card] = ["--wash", "--card"].map(theme.colour);
    const trace = {
      type: "treemap",
      ids: tiles.map((tile) => tile.id),
      parents: tiles.map((tile) => tile.parent),
      labels: tiles.map(({ node }) => inert(node.label)),
      values: tiles.map(({ node, open }) => (open ? 0 : node.size)),
      hovertext: tiles.map(({ node }) => hover(node)),
      hoverinfo: "text",
      textinfo: "label",
      textfont: { size: 12 },
      marker: {
        colors: tiles.map(({ node, open }) => (open ? frame : colour(node))),
        line: { color: card, width: 1 },
        pad: { t: 20, l: 3, r: 3, b: 3 },
        cornerradius: 3,
      },
      tiling: { pad: 0, squarifyratio: 1.6 },
      pathbar: { visible: false },
    };
    return { data: [trace], layout: { margin: { t: 0, r: 0, b: 0, l: 0 }, uniformtext: { minsize: 10, mode: "hide" } } };
  }

  function go(node) {
    if (node.place && (node.place.name || !node.children.length)) {
      showPlace(node.place.path, node.place.name);
      return;
    }
    current = node;
    const trail = [];
    for (let step = node; step; step = step.parent) {
      const target = step;
      const onclick = () => {
        go(target);
        document.querySelector("#map .trail").lastChild.focus();
      };
      trail.unshift(element("button", { type: "button", onclick }, step.label));
    }
    document.querySelector("#map .trail").replaceChildren(...trail);
    zoom.replaceChildren(new Option("…", ""), ...node.children.map((child, i) => new Option(child.label, i)));
    if (chart.data) charts.draw(chart);
  }

  zoom.addEventListener("change", () => zoom.value && go(current.children[zoom.value]));
  measure.addEventListener("change", () => charts.draw(chart));
  charts.add(chart, figure, () => chart.on("plotly_treemapclick", ({ points }) => {
    const { node } = tiles[points[0].id];
    setTimeout(go, 0, node === current ? node.parent ?? node : node); // not while plotly handles the click
    return false;
  }));
  go(current);
})();
