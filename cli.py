"""The `panelmap` command."""

import argparse
import errno
import glob
import io
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from components.server.blas import use_one_thread

if TYPE_CHECKING:
    from analysis.reading.origin import Origin
    from analysis.study.model import Study

BAD_INPUT = 2
WINDOWS = sys.platform == "win32"
NOUNS = ("assessor", "product", "attribute")
READING = {
    "kind": ("KIND", "the kind of data, such as profile, sorting, napping, cata or liking"),
    "sheet": ("NAME", "the worksheet"),
    "header-row": ("N", "the row that holds the headers; 0 if there is none"),
    "orientation": ("WAY", "whether the products are in rows or columns"),
    "swap": ("PAIR", "exchange assessor-product, assessor-attribute or product-attribute"),
    "assessor": ("COL", "the column that names the assessor"),
    "product": ("COL", "the column that names the product"),
    "replicate": ("COL", "the column that numbers the replicates"),
    "group": ("COL", "the column, here or in the product facts, that classes the products"),
    "ignore": ("COL", "a column to leave out"),
    "role": ("COL=ROLE", "any other role or type of question, such as order, liking, jar or tick"),
    "scale": ("COL=LOW:HIGH", "the ends of a question's scale; HIGH:LOW turns it round"),
    "where": ("COL=VALUE", "keep only the rows or assessors that have this value"),
    "layout": ("NAME", "one of the rival readings, as inspect names it"),
    "hidden": ("RULE", "for hidden rows and columns: read or skip"),
    "encoding": ("NAME", "of a text file that is not Unicode, such as cp1250"),
    "gaps": ("RULE", "for missing scores: estimate, zero, drop-assessors or drop-products"),
    "products": ("FILE", "facts about the products"),
    "products-sheet": ("NAME", "the sheet with those facts, in that file or else in the main one"),
    "liking": ("FILE", "liking scores"),
    "liking-sheet": ("NAME", "the sheet with those scores, in that file or else in the main one"),
}


class Parser(argparse.ArgumentParser):
    """Reports a mistake in one line, as for any other bad input."""

    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"panelmap: {message}. See '{self.prog} --help'.\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or (words[0].startswith("-") and words[0] not in ("-h", "--help")):
        words.insert(0, "serve")
    arguments = _parser().parse_args(words)
    arguments.files = _expanded(getattr(arguments, "files", []))
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Into a file or a pipe, Windows would write a code page that lacks most letters.
            narrow = WINDOWS and not stream.isatty() and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if narrow else None, errors="backslashreplace")
    use_one_thread()
    # Imported here so that NumPy starts with one thread, and --help answers at once.
    from analysis import PanelError

    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except PanelError as error:
        print(f"panelmap: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    """As in `panelmap ... | head`. Windows calls it an invalid argument."""
    invalid = error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or (WINDOWS and invalid)


def _expanded(files: list[Path]) -> list[Path]:
    """Windows's shells leave * and ? to the program. A bracket is part of a name."""
    if not WINDOWS:
        return files
    patterns = {file: str(file).replace("[", "[[]") for file in files}
    found = (sorted(glob.glob(patterns[file])) or [str(file)] for file in files)  # noqa: PTH207
    return [Path(name) for names in found for name in names]


def _parser() -> Parser:
    parser = Parser(prog="panelmap", description="Maps and segments from sensory panel data.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="open the dashboard (the default)")
    serve.add_argument("--host", default="127.0.0.1", help="address to listen on (%(default)s)")
    serve.add_argument("--port", type=int, default=8050, help="port to listen on (%(default)s)")
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")
    serve.set_defaults(run=_serve)

    worker = commands.add_parser("worker", help="do the long jobs of servers that share a Redis")
    worker.set_defaults(run=_worker)

    methods = commands.add_parser("methods", help="list the methods and their options")
    methods.set_defaults(run=_methods)

    inspect = commands.add_parser("inspect", allow_abbrev=False, help="say how a file is read")
    inspect.set_defaults(run=_inspect)

    analyze = commands.add_parser("analyze", allow_abbrev=False, help="analyse a file")
    about = "say what was found, as the page and the reports do"
    summary = commands.add_parser("summary", allow_abbrev=False, help=about)
    summary.set_defaults(run=_summary)
    for command in (analyze, summary):
        _add_choices(command)
    formats = "save as .pptx, .docx, .pdf, .xlsx, .html, .zip, .panelmap, .json, .csv or .txt"
    analyze.add_argument("--out", type=Path, metavar="PATH", help=formats)
    analyze.add_argument("--template", metavar="FILE", help="a PowerPoint template for the report")
    about = "with --out as .pdf or .docx: a sheet for each assessor, in place of the report"
    analyze.add_argument("--feedback", action="store_true", help=about)
    analyze.set_defaults(run=_analyze)

    for command in (methods, inspect, analyze, summary):
        command.add_argument("--json", action="store_true", help="print JSON")
    for command in (inspect, analyze, summary):
        _add_reading(command)
    return parser


def _add_choices(command: argparse.ArgumentParser) -> None:
    command.add_argument("--method", metavar="NAME", help="default: the usual one for the data")
    command.add_argument(
        "--set", action="append", default=[], metavar="OPTION=VALUE", help="may be repeated"
    )
    command.add_argument(
        "--questions", metavar="BLOCK", help="which of the study's, as inspect lists them"
    )
    for noun in NOUNS:
        about = f"leave this {noun} out; may be repeated"
        command.add_argument(
            f"--without-{noun}", action="append", default=[], metavar="NAME", help=about
        )
    about = 'keep one subgroup, as in Gender=F, "Age=18 to 34", Segment=2 or first; may be repeated'
    command.add_argument("--only", action="append", default=[], metavar="FACT=VALUE", help=about)
    command.add_argument("--anonymise", action="store_true", help="give the assessors codes")


def _add_reading(command: argparse.ArgumentParser) -> None:
    command.add_argument("files", metavar="FILE", type=Path, nargs="*")
    about = "in place of a file: a discrimination test's right answers and all its answers"
    command.add_argument("--counts", metavar="RIGHT/ALL", help=about)
    group = command.add_argument_group("reading (worked out from the file unless given)")
    for flag, (placeholder, about) in READING.items():
        repeated = flag in ("assessor", "product", "ignore", "role", "scale", "where")
        group.add_argument(
            f"--{flag}",
            action="append" if repeated else "store",
            type=int if placeholder == "N" else str,
            metavar=placeholder,
            help=about + "; may be repeated" * repeated,
        )


def _origin(arguments: argparse.Namespace) -> "Origin":
    from analysis import PanelError
    from analysis.reading.origin import Origin, origin_of
    from analysis.reading.typed import typed_counts

    if bool(arguments.files) == bool(arguments.counts):
        raise PanelError("Give a FILE, or else the counts of a test, as in --counts 26/75.")
    if arguments.counts:
        typed = typed_counts(*arguments.counts.partition("/")[::2])
        return Origin(typed.name, {"data": [typed]})
    given = {name: getattr(arguments, name) for name in (f.replace("-", "_") for f in READING)}
    roles = _pairs(given.pop("role") or [], "--role takes COL=ROLE, as in Overall=liking")
    scales = _pairs(given.pop("scale") or [], "--scale takes COL=LOW:HIGH, as in Liking=1:9")
    where: dict[str, list[str]] = {}
    for condition in given.pop("where") or []:
        for name, value in _pairs([condition], "--where takes COL=VALUE, as in Site=Lyon").items():
            where.setdefault(name, []).append(value)
    chosen = {name: value for name, value in given.items() if value is not None}
    return origin_of(arguments.files, roles=roles, scales=scales, where=where, **chosen)


def _pairs(settings: list[str], usage: str) -> dict[str, str]:
    from analysis import PanelError

    if odd := [setting for setting in settings if "=" not in setting]:
        raise PanelError(f'{usage}, not "{odd[0]}".')
    return {name.strip(): value for name, _, value in (s.rpartition("=") for s in settings)}


def _serve(arguments: argparse.Namespace) -> None:
    from components.server.serve import serve

    if not WINDOWS:
        import app  # noqa: F401  # once, before the workers are forked
    serve(_application, arguments.host, arguments.port, browser=not arguments.no_browser)


def _application() -> object:
    import app

    return app.server


def _worker(_arguments: argparse.Namespace) -> None:
    from components.server.config import Config
    from components.server.worker import work

    work(Config.from_environment())


def _methods(arguments: argparse.Namespace) -> None:
    from analysis.export.text import method_record, method_text
    from analysis.methods.registry import METHODS

    if arguments.json:
        print(json.dumps([method_record(method) for method in METHODS.values()]))
    else:
        print("\n\n".join(method_text(method) for method in METHODS.values()))


def _inspect(arguments: argparse.Namespace) -> None:
    from analysis.export.tables import reading_json
    from analysis.export.text import reading_text
    from analysis.study.saved import reading_of

    print((reading_json if arguments.json else reading_text)(reading_of(_origin(arguments))))


def _study(arguments: argparse.Namespace, template: str | None = None) -> "Study":
    from analysis.study import batch
    from analysis.study.saved import opened

    options = _pairs(arguments.set, "--set takes OPTION=VALUE, as in sparsity=0.4")
    without = {noun: getattr(arguments, f"without_{noun}") for noun in NOUNS}
    study = batch.about(opened(_origin(arguments)), arguments.questions)
    study = batch.changed(study, arguments.method, options, without, arguments.only)
    return batch.for_report(study, template, anonymous=arguments.anonymise)


def _summary(arguments: argparse.Namespace) -> None:
    from analysis.export.tables import summary_json
    from analysis.export.text import summary_text
    from analysis.report.summary import summary
    from analysis.study import batch

    study = batch.with_sliders(_study(arguments))
    print((summary_json if arguments.json else summary_text)(study.active(), summary(study)))


def _analyze(arguments: argparse.Namespace) -> None:
    from analysis import PanelError
    from analysis.export import files
    from analysis.export.tables import result_json
    from analysis.export.text import result_text
    from analysis.study import batch

    inputs = (*arguments.files, arguments.products, arguments.liking, arguments.template)
    if arguments.out and arguments.out.resolve() in [Path(p).resolve() for p in inputs if p]:
        raise PanelError("--out names a file that is read, which would be lost. Choose another.")
    extension = files.extension_of(arguments.out) if arguments.out else ""
    study = _study(arguments, arguments.template)
    study = batch.with_segments_tested(study) if extension in files.REPORT_FORMATS else study
    result = batch.result(study)
    if extension in files.REPORT_FORMATS or arguments.feedback:
        shown = batch.showing(study, result)
        files.write(arguments.out, files.report_file(shown, extension, feedback=arguments.feedback))
    elif extension:
        files.write(arguments.out, files.RESULT_FORMATS[extension](result))
    print((result_json if arguments.json else result_text)(result))


if __name__ == "__main__":
    sys.exit(main())
