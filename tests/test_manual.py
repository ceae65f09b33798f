"""The README's and the manual's commands and examples run, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import solver
from solver.cli.catalogue import VERBS

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text("utf-8")
    for path in [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
}


def blocks(text):
    return re.findall(r"^```(console|python)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [name for name, text in PAGES.items() if blocks(text)])
def test_the_examples_run_in_order(page, spanwise, tmp_path, monkeypatch, qapp):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in blocks(PAGES[page]):
        if language == "python":
            exec(block, names)
            continue
        commands = re.findall(r"^\$ spanwise (.*)", block.replace("\\\n", " "), re.MULTILINE)
        assert commands, block
        for command in commands:
            status, out, err = spanwise(*shlex.split(command, comments=True))
            assert status == 0, f"{command}\n{err}"
            assert out.strip(), command


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    targets = re.findall(r"]\(([^)#:]+)(?:#[^)]*)?\)", PAGES[page])
    assert [to for to in targets if not (ROOT / page).parent.joinpath(to).exists()] == []


def test_every_page_verb_and_scripting_name_is_listed():
    pages = [name.removeprefix("docs/") for name in PAGES if name.startswith("docs/")]
    assert [name for name in pages if f"({name})" not in PAGES["docs/index.md"]] == ["index.md"]
    reference = PAGES["docs/command-line.md"]
    assert [name for name in [*VERBS, *solver.__all__] if f"`{name}" not in reference] == []
    assert all(callable(getattr(solver, name)) for name in solver.__all__)


def test_the_validation_table_names_tests_that_exist():
    named = set(re.findall(r"`([\w/]*test_\w+\.py)`", PAGES["docs/validation.md"]))
    assert named and [name for name in named if not (ROOT / "tests" / name).exists()] == []
