"""Japanese kana, searched by characters. Its kanji are read as Chinese."""

from .language import Language


class Japanese(Language):
    code, name = "ja", "Japanese"
    script = "\u3041-\u309a\u309d-\u309f\u30a1-\u30fa\u30fc-\u30ff\uff66-\uff9f"
    longest_run = "32"
    gram_lengths = (1, 2)


JAPANESE = Japanese()
