const STYLES = {
  line: { mode: "lines" },
  steps: { mode: "lines", line: { shape: "hv" } },
  points: { mode: "markers", marker: { size: 8 } },
  bars: { type: "bar" },
};

function drawCharts() {
  const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(name).trim();
  const axis = (text) => ({
    title: { text, standoff: 8 },
    gridcolor: colour("--rule"),
    zerolinecolor: colour("--rule"),
    exponentformat: "power",
    automargin: true,
  });
  for (const element of document.querySelectorAll(".chart")) {
    const chart = JSON.parse(element.dataset.chart);
    const named = chart.series.some((series) => typeof series.x[0] === "string");
    const traces = chart.series.map(({ name, x, y, style }) => ({
      name, x, y, ...structuredClone(STYLES[style]),
    }));
    const layout = {
      xaxis: { ...axis(chart.x_label), type: named ? "category" : "linear" },
      yaxis: axis(chart.y_label),
      colorway: colour("--series").split(", "),
      font: { color: colour("--text"), family: "system-ui, sans-serif" },
      paper_bgcolor: colour("--page"),
      plot_bgcolor: colour("--page"),
      legend: { orientation: "h", y: 1, yanchor: "bottom" },
      margin: { t: 30, r: 10, b: 45, l: 60 },
    };
    Plotly.react(element, traces, layout, { responsive: true, displayModeBar: false });
  }
}

drawCharts();
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", drawCharts);
