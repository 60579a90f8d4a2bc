"""Which files a run writes.

Writers are imported only when asked for, since their libraries take longer to load than a beam to design.
"""

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from adapters.overview.page import Overview
    from adapters.revisions import Previous
    from adapters.sheets import WrittenSheets
    from detailing.model import Building
    from detailing.pipeline.parallel import Mapper, Progress
    from detailing.results.run import Result

SEAL = "results.json"
OUTPUTS = {
    "results": (SEAL,),
    "ifc": ("reinforced.ifc",),
    "dxf": ("drawings",),
    "pdf": ("drawings.pdf",),
    "csv": ("schedule.csv", "mats.csv"),
    "lists": ("schedule.xlsx", "schedule.pdf"),
    "bvbs": ("bars.abs", "mats.abs"),
    "report": ("report.pdf",),
    "html": ("index.html",),
}
"""The names that `--only` takes. results.json is always written."""

_T = TypeVar("_T")
_Listed = list[tuple["Result", Path]]
"""The whole result and each pour's share, with their folders."""


def write_outputs(
    result: "Result",
    folder: Path,
    source: "Path | Building | None",
    only: Collection[str],
    spread: "Mapper",
    progress: "Progress",
    previous: "Previous | None" = None,
) -> "Result":
    """Returns the result with any sheet or document that could not be made among its faults.

    `spread` starts its work at once. So the sheets are drawn elsewhere, from little data, while this process writes
    the files that need the whole result. A thread waits for the typesetter.
    """
    from concurrent.futures import Future, ThreadPoolExecutor

    from adapters.pour_lists import folder_of, pour_lists, write_pour_changes
    from adapters.results_json import write_results
    from adapters.revisions import ordered_in, write_changes
    from detailing.phrases import Phrase

    progress(Phrase("Writing"), 0, 1)
    faults: list[str] = []
    documents: list[Future[list[str]]] = []
    pours = pour_lists(result, previous)
    listed = [(result, folder)]
    if len(pours) > 1 and {"csv", "lists", "bvbs"} & set(only):
        listed += [(each.result, folder_of(each.pour.id, folder)) for each in pours if each.result.details]

    @cache
    def meanwhile() -> "Overview | None":
        if "report" in only:
            documents.append(threads.submit(_report(result, folder, faults)))
        if "lists" in only:
            _write_lists(listed, faults)
        _write_own_files(listed, source, only)
        return _guarded("index.html", partial(_overview, result), faults) if "html" in only else None

    with ThreadPoolExecutor() as threads:
        drawn = _draw(result, folder, only, spread, meanwhile, previous)
        overview = meanwhile()
    faults += [fault for document in documents for fault in document.result()]
    faults += [
        Phrase("A fault of the product: the sheet {name} is missing ({error}).", name=fault.name, error=fault.error)
        for fault in (drawn.faults if drawn else ())
    ]
    if drawn and overview:
        from adapters.overview.page import write_overview

        path, noted = folder / "index.html", replace(result, warnings=(*result.warnings, *faults))
        files = [name for output in only for name in OUTPUTS[output] if (folder / name).is_file() or name == SEAL]
        _guarded(path.name, partial(write_overview, noted, overview, drawn.sheets, files, path), faults)
    result = replace(result, faults=tuple(faults), warnings=(*result.warnings, *faults))
    write_results(result, folder / SEAL, pours, drawn.sheets if drawn else (), previous)
    if previous:
        write_changes(ordered_in(result), previous.ordered, folder / "changes.csv")
        write_pour_changes(pours, previous, folder)
    return result


def _write_own_files(listed: _Listed, source: "Path | Building | None", only: Collection[str]) -> None:
    result, folder = listed[0]
    if "ifc" in only:
        from adapters.ifc.writing import write_ifc

        write_ifc(result, folder / "reinforced.ifc", source)
    if "csv" in only:
        from adapters.mat_files import write_mat_schedule
        from adapters.schedule_csv import write_schedule

        for result, folder in listed:
            write_schedule(result, folder / "schedule.csv")
            write_mat_schedule(result, folder / "mats.csv")
    if "bvbs" in only:
        from adapters.bvbs import write_bvbs
        from adapters.mat_files import write_mat_bvbs

        for result, folder in listed:
            write_bvbs(result, folder / "bars.abs")
            write_mat_bvbs(result, folder / "mats.abs")


def _overview(result: "Result") -> "Overview":
    from adapters.overview.page import overview_of

    return overview_of(result)


def _draw(
    result: "Result",
    folder: Path,
    only: Collection[str],
    spread: "Mapper",
    meanwhile: Callable[[], object],
    previous: "Previous | None",
) -> "WrittenSheets | None":
    if not {"dxf", "pdf", "html"} & set(only):
        return None
    from adapters.sheets import write_sheets

    def started(function: Callable[[Any], Any], jobs: Iterable[Any]) -> Iterable[Any]:
        pending = spread(function, jobs)
        meanwhile()
        return pending

    return write_sheets(
        result, folder, map=started, dxf="dxf" in only, pdf="pdf" in only, svg="html" in only, previous=previous
    )


def _write_lists(listed: _Listed, faults: list[str]) -> None:
    from adapters.lists.contents import Mark, bar_list
    from adapters.lists.pdf import write_list
    from adapters.lists.workbook import write_workbook

    shapes: dict[int, Mark] = {}
    for result, folder in listed:
        if bars := _guarded("schedule.pdf, schedule.xlsx", partial(bar_list, result, shapes), faults):
            for name, write in (("schedule.pdf", write_list), ("schedule.xlsx", write_workbook)):
                _guarded(name, partial(write, bars, folder / name), faults)


def _report(result: "Result", folder: Path, faults: list[str]) -> Callable[[], list[str]]:
    """Returns the typesetting, which only waits for another process, and which returns its own fault."""
    from adapters.report.chapters import report_document
    from adapters.typeset.pdf import write_pdf

    report = _guarded("report.pdf", partial(report_document, result), faults)

    def typeset() -> list[str]:
        own: list[str] = []
        if report:
            _guarded("report.pdf", partial(write_pdf, report, folder / "report.pdf"), own)
        return own

    return typeset


def _guarded(name: str, work: Callable[[], _T], faults: list[str]) -> _T | None:
    """One document must not cost the others. A full disk still ends the run."""
    from detailing.phrases import Phrase

    try:
        return work()
    except OSError:
        raise
    except Exception as error:
        reason = f"{type(error).__name__}: {error}"
        faults.append(Phrase("A fault of the product: {name} is missing ({error}).", name=name, error=reason))
        return None
