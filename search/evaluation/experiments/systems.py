"""The systems of an experiment, from options or a TOML file. A setting with several values is a sweep."""

from __future__ import annotations

import itertools
import math
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from phrasedex.base.errors import FileError, PhrasedexError
from phrasedex.base.textfile import read_text
from phrasedex.models.fields import VARIANTS
from phrasedex.search.ranking.settings import MODELS, Ranking, parse_value, ranking_of

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

Settings = Mapping[str, Any]
_MAX_CANDIDATES = 500


class Plan(NamedTuple):
    systems: dict[str, list[Ranking]]  # each system's candidates; more than one are cross-validated
    baselines: dict[str, str]  # a baseline names itself


def candidates(settings: Settings) -> list[Ranking]:
    lists = {
        name.replace("-", "_"): value if isinstance(value, list) else [value]
        for name, value in settings.items()
    }
    if not 0 < math.prod(map(len, lists.values())) <= _MAX_CANDIDATES:
        raise PhrasedexError(f"a sweep must have from 1 to {_MAX_CANDIDATES} combinations")
    combinations = (dict(zip(lists, values, strict=True)) for values in itertools.product(*lists.values()))
    return list(map(ranking_of, combinations))


def four_variants(base: Settings) -> Plan:
    """The systems of Zhai's Table 1, under both models unless `base` names one."""
    variants = dict.fromkeys(["WD", base["variant"]] if "variant" in base else VARIANTS)
    plan = Plan({}, {})
    for model, variant in itertools.product([base["model"]] if "model" in base else MODELS, variants):
        plan.systems[f"{model} {variant}"] = candidates({**base, "model": model, "variant": variant})
        plan.baselines[f"{model} {variant}"] = f"{model} WD"
    return plan


def parse_system(text: str) -> tuple[str, Settings]:
    """`[NAME:] [PRESET or VARIANT] SETTING=VALUE[,VALUE...] ...`"""
    name, _, specification = text.rpartition(":")
    settings: dict[str, Any] = {}
    for item in specification.split():
        setting, has_value, values = item.partition("=")
        if has_value:
            settings[setting] = list(map(parse_value, values.split(",")))
        else:
            settings["variant" if item.upper() in VARIANTS else "preset"] = item
    return (name or specification).strip(), settings


def read_systems(path: Path) -> tuple[list[tuple[str, Settings]], str | None]:
    """A `[systems.NAME]` table for each system, and optionally `baseline = "NAME"`."""
    try:
        content = tomllib.loads(read_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FileError(path, f"not valid TOML: {error}") from None
    systems = content.get("systems")
    if (
        not isinstance(systems, dict)
        or not systems
        or not all(isinstance(each, dict) for each in systems.values())
    ):
        raise FileError(path, "expected a [systems.NAME] table for each system")
    for key in content.keys() - {"systems", "baseline"}:
        raise FileError(path, f"unknown key {key!r}; the file takes `baseline` and [systems.NAME] tables")
    return list(systems.items()), content.get("baseline")


def make_plan(named: Sequence[tuple[str, Settings]], base: Settings, baseline: str | None = None) -> Plan:
    """`base` holds settings for all systems. The first system is the baseline unless one is named."""
    plan = Plan({}, {}) if named else four_variants(base)
    for name, settings in named:
        if name in plan.systems:
            raise PhrasedexError(f"two systems are named {name!r}")
        try:
            plan.systems[name] = candidates({**base, **settings})
        except PhrasedexError as error:
            raise PhrasedexError(f"system {name!r}: {error}") from None
    if named or baseline:
        plan.baselines.update(against(list(plan.systems), baseline))
    return plan


def against(names: Sequence[str], baseline: str | None) -> dict[str, str]:
    if baseline is not None and baseline not in names:
        raise PhrasedexError(f"the baseline {baseline!r} is not one of the systems: {', '.join(names)}")
    return dict.fromkeys(names, baseline or names[0])
