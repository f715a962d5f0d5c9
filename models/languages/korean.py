"""Korean, searched by characters, since its words take their particles without a space."""

from .language import Language


class Korean(Language):
    code, name = "ko", "Korean"
    script = "\u1100-\u11ff\u3131-\u318e\uac00-\ud7af"
    longest_run = "32"
    gram_lengths = (1, 2)


KOREAN = Korean()
