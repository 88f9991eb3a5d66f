"""The command that makes a report again."""

import re
import shlex
from collections.abc import Iterator

from analysis.methods.frame.options import AUTO
from analysis.methods.registry import METHODS
from analysis.reading.typed import as_typed
from analysis.report.wording import saved_name
from analysis.study.model import Study
from analysis.study.settings import NOUNS
from analysis.views.registry import STORIES


def commands(study: Study, extension: str) -> dict[str, str]:
    out = f"--out report{extension}"
    saved = f"panelmap analyze {saved_name(study.origin.title)}.panelmap {out}"
    if not study.origin.files.get("data"):
        return {"From the saved study:": saved}
    whole = f"panelmap analyze {' '.join(_arguments(study))} {out}"
    found = {"From the data, with the usual figures:": whole}
    edited = any(map(study.settings.part, ("style", "figures", "pins", "axes")))
    if edited or {"order", "shown", "findings", "client", "objective", "date"} & {
        *study.settings.part("report")
    }:
        lead = "With these figures and edits, once the study is saved (Options and formats):"
        found[lead] = saved
    return found


def _arguments(study: Study) -> Iterator[str]:
    files, settings = study.origin.files, study.settings
    flags = study.origin.flags.arguments()
    flags += [("questions", settings.questions)] * bool(settings.questions)
    flags += [(role, own[0].name) for role, own in files.items() if role != "data" and own]
    flags += [(f"without-{noun}", name) for noun in NOUNS for name in settings.without(noun)]
    flags += [("only", f"{own.fact}={own.value}" if own.fact else "first") for own in settings.only]
    sliders = {"sparsity": settings.sparsity, "row_sparsity": settings.row_sparsity}
    chosen = sliders if study.method.sparse else {}
    flags += [("method", study.method.name), *(("set", f"{k}={v}") for k, v in chosen.items() if v)]
    others = [name for name, method in METHODS.items() if not method.listed]
    beside = study.clusterer.name, "preference-map", *STORIES
    for name in dict.fromkeys([study.method.name, *beside, *others]):
        own = (
            dict(study.options(METHODS[name])) if name in others else settings.options.get(name, {})
        )
        if name == study.method.name == study.clusterer.name and own.get("clusters", AUTO) == AUTO:
            own["resamples"] = study.draws  # on the page, the test decides the number
        for option, value in own.items():
            words = ",".join(value) if isinstance(value, list | tuple) else str(value)
            prefix = "" if name == study.method.name else f"{name}."
            flags += [("set", f"{prefix}{option}={words}")] * bool(words)
    for file in files["data"]:
        name = f"./{file.name}" if file.name.startswith("-") else file.name
        yield f"--counts {counts}" if (counts := as_typed(file)) else _quoted(name)
    for flag, value in flags:
        joint = "=" if str(value).startswith("-") else " "
        yield f"--{flag.replace('_', '-')}{joint}{_quoted(str(value))}"


def _quoted(word: str) -> str:
    """In double quotes where that is safe, since Windows knows no others."""
    if re.fullmatch(r"[\w.,=/+:-]+", word):
        return word
    return shlex.quote(word) if re.search(r'["$`\\!]', word) else f'"{word}"'
