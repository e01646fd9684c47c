// The files and functions of the two tables, by path and name.
const places = (() => {
  const details = JSON.parse(document.getElementById("details").textContent);
  const described = ([[path, name, line], fixes, range, chance, density, lines, cyclomatic, cognitive, why]) =>
    ({ path, name, line, fixes, range, chance, density, lines, cyclomatic, cognitive, why });
  const about = new Map(Object.entries(details.files));
  const files = new Map();
  for (const file of sheets.rows("files").map(described)) {
    files.set(file.path, { ...file, about: about.get(file.path), functions: [] });
  }
  sheets.rows("functions").map(described).forEach((each, index) => {
    const [endLine, facts, listing] = details.functions[index];
    files.get(each.path).functions.push({ ...each, endLine, facts, listing });
  });
  return files;
})();
