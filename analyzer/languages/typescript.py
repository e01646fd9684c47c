"""TypeScript: JavaScript's table, with namespaces. Types add tokens, never branches."""

from dataclasses import replace

import tree_sitter
import tree_sitter_typescript

from analyzer.languages import javascript
from analyzer.languages.braces import definitions
from analyzer.languages.braces.parsing import parser

GRAMMAR = tree_sitter.Language(tree_sitter_typescript.language_typescript())

LANGUAGE = replace(
    javascript.LANGUAGE,
    name="typescript",
    grammar=GRAMMAR,
    parse=parser(GRAMMAR),
    lower=javascript.LOWER | {"internal_module": definitions.namespace},
)
