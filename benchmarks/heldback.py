"""Parts the everyday treebanks into what the shipped models learn from and what is kept to test them.

Held back are EWT's dev and test parts, and every third document of GUM. For `make models`,

    python benchmarks/heldback.py DATA OUTPUT

writes the rest as one CoNLL-U file.
"""

import gzip
import re
import sys
from pathlib import Path

HELD_BACK_EVERY = 3


def _text(paths):
    return "".join(gzip.decompress(path.read_bytes()).decode() for path in paths)


def write_everyday(data, output, held_back):
    parts = ("dev", "test") if held_back else ("train",)
    ewt = _text(data / "language" / "ewt" / f"en_ewt-ud-{part}.conllu.gz" for part in parts)
    gum = _text(sorted((data / "language" / "gum").glob("*.conllu.gz")))
    documents = re.split(r"^(?=# newdoc)", gum, flags=re.MULTILINE)[1:]
    chosen = [each for nth, each in enumerate(documents, 1) if (nth % HELD_BACK_EVERY == 0) == held_back]
    output.parent.mkdir(parents=True, exist_ok=True)
    output.write_text("".join([ewt, *chosen]), encoding="utf-8")
    return output


if __name__ == "__main__":
    write_everyday(*map(Path, sys.argv[1:]), held_back=False)
