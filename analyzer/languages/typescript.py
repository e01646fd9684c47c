"""TypeScript: JavaScript's table, with namespaces. Types add tokens, never branches."""

from dataclasses import replace

import tree_sitter
import tree_sitter_typescript

from analyzer.languages import javascript
from analyzer.languages.braces import definitions, statements
from analyzer.languages.braces.parsing import parser

GRAMMAR = tree_sitter.Language(tree_sitter_typescript.language_typescript())
WEAK_SPOTS = (
    javascript.WEAK_SPOTS
    + rb"""
    | \bimport\s*\( | \b(?:import|export)\s+type\s*(?:\*|\w+\s*=) | export\s+(?:as|import|default)
    | \w<\w | <const | [(\[]\s*(?:any|string|number|symbol|object|boolean|void|unknown|never)\b
    | \b(?: abstract | declare | out | infer | typeof | keyof | unique | asserts | is | satisfies
          | override | readonly | namespace | module | global | new | enum )\b"""
)

LANGUAGE = replace(
    javascript.LANGUAGE,
    name="typescript",
    grammar=GRAMMAR,
    parse=parser(GRAMMAR, WEAK_SPOTS),
    lower=javascript.LOWER
    | {
        "internal_module": definitions.namespace,
        "interface_declaration": statements.declaration,
        "type_alias_declaration": statements.declaration,
    },
)
