// The files and functions of the two tables, by path and name.
const places = (() => {
  const details = JSON.parse(document.getElementById("details").textContent);
  const described = ([[path, name, line], fixes, range, chance, density, lines, cyclomatic, cognitive, why]) =>
    ({ path, name, line, fixes, range, chance, density, lines, cyclomatic, cognitive, why });
  let unpacked;
  function unpack() {
    const text = atob(document.getElementById("packed").textContent);
    const bytes = new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
    return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  }

  async function packedListing(index, path) {
    const listing = (await (unpacked ??= unpack()))[index];
    return listing?.lines ? { ...listing, lines: colourRoughly(listing.lines, path) } : listing;
  }

  const about = new Map(Object.entries(details.files));
  const files = new Map();
  for (const file of sheets.rows("files").map(described)) {
    files.set(file.path, { ...file, about: about.get(file.path), functions: [] });
  }
  [...sheets.rows("functions"), ...details.topLevel].map(described).forEach((each, index) => {
    const [endLine, facts] = details.functions[index];
    const listing = async () => details.listings[index] ?? packedListing(index, each.path);
    files.get(each.path).functions.push({ ...each, endLine, facts, listing });
  });
  return files;
})();
