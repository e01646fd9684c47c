// Draws each chart when it comes into view, and again when its size or colours change.
const charts = (() => {
  const figures = new Map();
  const drawn = new Set();

  function themed({ data, layout }) {
    const muted = theme.colour("--muted");
    const grid = theme.colour("--rule");
    const axis = (own = {}) => ({
      gridcolor: grid,
      zerolinecolor: grid,
      automargin: true,
      fixedrange: true,
      ticklabelstandoff: 5,
      exponentformat: "power",
      minexponent: 6,
      separatethousands: true,
      hoverformat: own.type ? "" : ",.4~r",
      ...own,
      title: own.title?.text ? { ...own.title, standoff: 8, font: { size: 12 } } : undefined,
    });
    return {
      data,
      config: { displayModeBar: false },
      layout: {
        font: { color: muted, size: 12, family: getComputedStyle(document.body).fontFamily },
        paper_bgcolor: "rgba(0,0,0,0)",
        plot_bgcolor: "rgba(0,0,0,0)",
        margin: { t: 8, r: 18, b: 26, l: 24 },
        legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", traceorder: "normal", font: { size: 11 } },
        hoverlabel: { bgcolor: theme.colour("--card"), bordercolor: grid, namelength: -1, align: "left", font: { color: theme.colour("--text") } },
        ...layout,
        xaxis: axis(layout.xaxis),
        yaxis: axis(layout.yaxis),
      },
    };
  }

  function draw(element) {
    const library = document.getElementById("plotly");
    if (!library || !element.clientWidth) return;
    if (!window.Plotly) document.body.appendChild(document.createElement("script")).text = library.text;
    const { make, ready } = figures.get(element);
    const figure = themed(make());
    Object.assign(figure.layout, { width: element.clientWidth, height: element.clientHeight });
    Plotly.react(element, figure);
    if (!drawn.has(element)) ready?.(element);
    drawn.add(element);
  }

  for (const element of document.querySelectorAll(".chart:has(+ script)")) {
    const coloured = (key, value) => (key.endsWith("color") ? theme.colour(value) : value);
    figures.set(element, { make: () => JSON.parse(element.nextElementSibling.textContent, coloured) });
  }

  function start() {
    const seen = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) {
        if (isIntersecting && !drawn.has(target)) draw(target);
      }
    });
    const resized = new ResizeObserver((entries) => {
      for (const { target } of entries) {
        if (!drawn.has(target)) continue;
        if (target.layout.width !== target.clientWidth || target.layout.height !== target.clientHeight) draw(target);
      }
    });
    for (const element of figures.keys()) {
      seen.observe(element);
      resized.observe(element);
    }
    addEventListener("restyle", () => [...(theme.printing() ? figures.keys() : drawn)].forEach(draw));
  }

  return { add: (element, make, ready) => figures.set(element, { make, ready }), draw, start };
})();
