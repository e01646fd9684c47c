"""Words, sentences and hard words in English comments and docstrings, for the fog index."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

# A word stands between blanks and punctuation, unlike the parts of `file.read()` or `snake_case`.
_WORD = re.compile(r"""[("'*]*([A-Za-z][a-z]*(?:['’-][a-z]+)*)[)"'*,;:.!?]*""")
_SENTENCE_END = re.compile(r"(?<=[.!?])(?<!e\.g\.)(?<!i\.e\.)\s+|\n\s*\n|\n\s*(?=[-*:@]\s?\w)")
_COMMENT_MARKS = re.compile(r"^[ \t]*(?:#+:?|//+!?|/\*+|\*+/?)|\*+/[ \t]*$", re.MULTILINE)
_VOWELS = re.compile("[aeiouy]+")
_ENDING = re.compile(r"(?:ing|ed|es|(?<![^aeiou]l)e)$")
_FEWEST_WORDS = 3
_HARD_SYLLABLES = 3


@dataclass(frozen=True, slots=True)
class Prose:
    words: int = 0
    sentences: int = 0
    hard_words: int = 0


def count_prose(passages: Iterable[str]) -> Prose:
    """Fragments of under three words, and those that are mostly code, are not sentences."""
    words = sentences = hard = 0
    for passage in passages:
        for sentence in _SENTENCE_END.split(_COMMENT_MARKS.sub("", passage)):
            tokens = sentence.split()
            found = [word[1] for token in tokens if (word := _WORD.fullmatch(token))]
            if len(found) >= max(_FEWEST_WORDS, len(tokens) * 2 / 3):
                sentences += 1
                words += len(found)
                hard += sum(map(_is_hard, found))
    return Prose(words, sentences, hard)


def _is_hard(word: str) -> bool:
    """Syllables are groups of vowels. A silent e and the endings -ed, -es and -ing add none."""
    stems = (_ENDING.sub("", part) for part in word.lower().split("-"))
    return any(len(_VOWELS.findall(stem)) >= _HARD_SYLLABLES for stem in stems)
