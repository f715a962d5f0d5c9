"""What lies on top of a PDF's page: the values of its form fields, its comments and its stamps."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from typing import Any

from pypdfium2 import raw

from .pdf_library import wide_string

_TEXTLESS = {raw.FPDF_ANNOT_LINK, raw.FPDF_ANNOT_POPUP}  # a pop-up repeats its parent
_DRAWN = {raw.FPDF_ANNOT_FREETEXT, raw.FPDF_ANNOT_STAMP, raw.FPDF_ANNOT_WATERMARK}
_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_PASSWORD_FIELD = 1 << 13


def page_notes(page: Any, forms: Any) -> Iterator[str]:
    """An empty one stands for a note that keeps its words only in its drawing."""
    for index in range(raw.FPDFPage_GetAnnotCount(page)):
        note = raw.FPDFPage_GetAnnot(page, index)
        try:
            kind = raw.FPDFAnnot_GetSubtype(note)
            if kind in _TEXTLESS or raw.FPDFAnnot_GetFlags(note) & _UNSEEN:
                continue
            if kind == raw.FPDF_ANNOT_WIDGET:
                yield from _field_values(note, forms)
            elif (words := _entry(note, "Contents")) or kind in _DRAWN:
                yield words
        finally:
            raw.FPDFPage_CloseAnnot(note)


def _entry(note: Any, key: str) -> str:
    return wide_string(raw.FPDFAnnot_GetStringValue, note, key.encode() + b"\0")


def _field_values(widget: Any, forms: Any) -> list[str]:
    kind = raw.FPDFAnnot_GetFormFieldType(forms, widget) if forms else -1
    if kind < 0:  # tools that merge PDFs often keep the fields and lose the form's list of them
        flags = ctypes.c_float()
        raw.FPDFAnnot_GetNumberValue(widget, b"Ff\0", flags)
        is_shown = _entry(widget, "FT") in ("Tx", "Ch", "") and not int(flags.value) & _PASSWORD_FIELD
        return [_entry(widget, "V")] if is_shown else []
    if kind == raw.FPDF_FORMFIELD_SIGNATURE:
        return [""]
    if kind in (raw.FPDF_FORMFIELD_COMBOBOX, raw.FPDF_FORMFIELD_LISTBOX):
        # The value of a choice may be a code, where the reader sees a label.
        options = range(raw.FPDFAnnot_GetOptionCount(forms, widget))
        if chosen := [option for option in options if raw.FPDFAnnot_IsOptionSelected(forms, widget, option)]:
            return [wide_string(raw.FPDFAnnot_GetOptionLabel, forms, widget, option) for option in chosen]
    elif (
        kind != raw.FPDF_FORMFIELD_TEXTFIELD
        or raw.FPDFAnnot_GetFormFieldFlags(forms, widget) & _PASSWORD_FIELD
    ):
        return []
    return [wide_string(raw.FPDFAnnot_GetFormFieldValue, forms, widget)]
