"""The recipes of the manual."""

import re

from .data import ROOT


def block(page, language, word):
    """A page's one block in a language that holds a word."""
    text = (ROOT / "docs" / page).read_text()
    blocks = re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    (found,) = (text for text in blocks if word in text)
    return found
