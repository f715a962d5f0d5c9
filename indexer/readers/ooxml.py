"""What DOCX, XLSX and PPTX share: relationships between parts, properties, and the text of drawings."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from .metadata import believable_date, believable_title
from .package import Package, resolve
from .prose import Properties
from .xmlstream import attribute, child, descendants, first_text, name_of


class Relationship(NamedTuple):
    type: str  # the last step of its URI, such as "chart"
    part: str


class Relationships:
    """The parts that one part refers to. Those outside the file are never followed."""

    def __init__(self, package: Package, source: str) -> None:
        folder, _, name = source.rpartition("/")
        self._by_id: dict[str, Relationship] = {}
        for each in descendants(package.tree(f"{folder}/_rels/{name}.rels".lstrip("/")), "Relationship"):
            if (part := resolve(source, each.get("Target", ""))) in package:
                self._by_id[each.get("Id", "")] = Relationship(each.get("Type", "").rpartition("/")[2], part)

    def of_type(self, *types: str) -> list[str]:
        return [each.part for each in self._by_id.values() if each.type in types]

    def part(self, element: Element | None, name: str = "id") -> str:
        """The part that an attribute such as `r:id` names, if the file holds it."""
        for key, value in () if element is None else element.items():
            if key.endswith(f":{name}") and value in self._by_id:
                return self._by_id[value].part
        return ""


def main_part(package: Package, usual: str) -> str:
    return next(iter(Relationships(package, "").of_type("officeDocument")), usual)


def core_properties(package: Package) -> Properties:
    core = package.tree("docProps/core.xml")
    # The day of creation is often the template's.
    date = believable_date(first_text(core, "modified"), first_text(core, "created"))
    return Properties(believable_title(first_text(core, "title")), date)


def is_true(value: str) -> bool:
    return value in ("1", "true", "on")


def drawing_text(package: Package, related: Relationships | None, element: Element | None) -> Iterator[str]:
    """The paragraphs of DrawingML shapes and tables, and of the charts and diagrams that they refer to."""
    if element is None:
        return
    name = name_of(element)
    if name == "p":
        yield "".join(map(_run_text, element))
    elif name == "AlternateContent":  # the same thing, for newer and for older programs
        versions = (
            [text for text in drawing_text(package, related, each) if text.strip()] for each in element
        )
        yield from next(filter(None, versions), ())
    elif name == "strCache":  # a chart's labels
        yield " | ".join(each.text or "" for each in descendants(element, "v"))
    elif related and name in ("chart", "relIds"):
        part = related.part(element, "id" if name == "chart" else "dm")
        yield from dict.fromkeys(drawing_text(package, None, package.tree(part)))
    elif not is_hidden_shape(element):
        for each in element:
            yield from drawing_text(package, related, each)


def is_hidden_shape(element: Element) -> bool:
    return len(element) > 0 and is_true(attribute(child(element[0], "cNvPr"), "hidden"))


def _run_text(run: Element) -> str:
    if name_of(run) == "br":
        return "\n"
    if attribute(run, "type") == "slidenum":
        return ""
    return "".join(each.text or "" for each in descendants(run, "t"))
