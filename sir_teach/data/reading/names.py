"""How headers and names are compared."""

import unicodedata


def fold(name: object) -> str:
    """A name with its case, stray spaces and underscores ignored."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().replace("_", " ").split())
