// Rough colours for packed source, in the runs of highlighting.py. A real lexer would be too slow
// for all of a large project, so only the riskiest functions come with theirs.
function colourRoughly(lines, path) {
  const KEYWORDS = `and as assert async await break case catch class const continue def default defer del do elif
    else enum except false False finally fn for from func function go goto if impl import in is lambda let loop match
    new nil None not null or pass private protected pub public raise return static struct switch throw true True try
    var void while with yield`.split(/\s+/);
  const python = /\.(py[iw]?|ipynb)$/.test(path);
  const patterns = {
    c: python ? /#.*/ : /\/\/.*|\/\*[^]*?\*\//,
    s: /"""[^]*?"""|'''[^]*?'''|`[^`]*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/,
    n: /\b\d[\w.]*/,
    k: new RegExp(`(?<![\\w.])(?:${KEYWORDS.join("|")})\\b`),
  };
  const styles = [" ", ...Object.keys(patterns)];
  const token = new RegExp(Object.values(patterns).map(({ source }) => `(${source})`).join("|"));
  const rows = [[]];
  // Splitting gives the plain text, then what each pattern matched, and so on in turn.
  lines.join("\n").split(token).forEach((text, index) => {
    text?.split("\n").forEach((piece, position) => {
      if (position) rows.push([]);
      if (piece) rows.at(-1).push(styles[index % styles.length] + piece);
    });
  });
  return rows;
}
