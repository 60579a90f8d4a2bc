"""Whole runs, judged from their files alone by the outside audit."""

from functools import partial

import pytest

from adapters.outputs import OUTPUTS
from tests.commands import audit, detailing, results
from tests.conftest import ROOT

HOMES = ("--imposed", "2", "--finishes", "1.5")


@pytest.fixture
def audited(request):
    """The samples run in any clone. The audit joins in where it is at hand, and must be in CI."""
    if not (ROOT.parent / "shared").is_dir() and not request.config.getoption("--require-shared"):
        return lambda *arguments: ""
    return partial(audit, request.getfixturevalue("shared"))


def not_ok(folder):
    return [f"{m['id']}: {m['reason']}" for m in results(folder)["members"] if m["status"] != "ok"]


@pytest.mark.parametrize(
    ("name", "language", "cover"),
    [("girder", "de", 30), ("slab", "fr", 35), ("pier", "en", 55), ("post-tensioned", "fr", 15), ("precast", "de", 25)],
)
def test_a_sample_is_ok_and_passes_the_whole_audit(audited, samples, tmp_path, name, language, cover):
    done = detailing("run", samples / f"{name}.json", "-o", tmp_path, "--language", language)
    assert (not_ok(tmp_path), done.exit_code) == ([], 0)
    # Without mats there are no lists of them.
    assert all((tmp_path / names[0]).exists() for names in OUTPUTS.values()) and (tmp_path / "schedule.pdf").exists()
    assert audited(tmp_path, "--cover", cover) == ""


def test_the_office_is_ok_and_passes_the_whole_audit(audited, samples, tmp_path):
    done = detailing("run", samples / "office.ifc", "-o", tmp_path)
    assert (not_ok(tmp_path), done.exit_code, results(tmp_path)["conflicts"]) == ([], 0, [])
    assert audited(tmp_path, "--source", samples / "office.ifc", "--cover", 25) == ""


@pytest.mark.parametrize(("code", "language"), [("ec2", "fr"), ("ec2-de", "de")])
def test_a_revit_frame_is_detailed_under_the_other_codes_and_languages(shared, tmp_path, code, language):
    source = shared / "ifc" / "two-storey-frame-rebar.ifc"
    detailing("run", source, "-o", tmp_path, "--code", code, "--language", language, *HOMES)
    members = results(tmp_path)["members"]
    assert sum(member["kind"] == "beam" for member in members) == 25
    assert all(member["steel_kg"] > 0 for member in members)
    clashing = {member for conflict in results(tmp_path)["conflicts"] for member in conflict["members"]}
    skipped = {member["id"] for member in members if member["status"] == "skipped"}
    assert skipped <= clashing
    checks = ["results", "ifc", "cover", "cages", "schedule", "bvbs", "sheets"] + ["clashes"] * (not skipped)
    assert audit(shared, tmp_path, "--source", source, "--only", *checks) == ""
    if 0 < len(skipped) <= 2:
        pytest.xfail("A known fault: hooks clash where two beams end in a column of 200 × 200 mm.")
    assert not skipped


@pytest.mark.parametrize(
    "name", ["small-frame", "allplan-footing-rebar", "etabs-small-building", "axisvm-slab-on-columns"]
)
def test_other_exporters_files_get_sound_bars(shared, tmp_path, name):
    source = shared / "ifc" / f"{name}.ifc"
    detailing("run", source, "-o", tmp_path, "--only", "ifc,csv")
    assert audit(shared, tmp_path, "--source", source, "--only", "results", "ifc", "cover", "schedule") == ""


@pytest.mark.parametrize(
    ("name", "words"), [("portal-inches", "no structural concrete"), ("ifc4x3-beam-rebar", "support")]
)
def test_a_file_with_nothing_to_design_says_why(shared, tmp_path, name, words):
    done = detailing("run", shared / "ifc" / f"{name}.ifc", "-o", tmp_path / "out")
    assert done.exit_code == 2 and words in done.stderr
