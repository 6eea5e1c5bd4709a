"""The docs' examples run as written, their links lead somewhere, and their tables are current."""

import inspect
import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from reindeer_opt.runs.arguments import build_study
from reindeer_opt.runs.options import SHARED

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
reference = runpy.run_path(str(Path(__file__).with_name("reference_pages.py")))
one_line = reference["one_line"]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    return re.findall(
        r"^```(sh|python|toml|text)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S
    )


@pytest.mark.examples
@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=name_of)
def test_examples_run_and_print_what_the_page_shows(page, cli, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "docs" / "northfell.xlsx", tmp_path)
    names, printed = {}, ""
    for language, code in blocks(page):
        if language == "toml" and (file := re.match(r"# (\S+\.toml)", code)):
            Path(file[1]).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(code, names)
            printed += capsys.readouterr().out
        elif language == "text":
            output = one_line(printed)
            assert [line for line in code.splitlines() if one_line(line) not in output] == []
        elif language == "sh":
            for line in code.replace("\\\n", "").splitlines():
                if line.startswith("reindeer-opt "):
                    done = cli("", *shlex.split(line, comments=True)[1:])
                    assert done.exit_code == 0, f"{line}\n{done.stderr}"
                    printed += done.stdout


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("name", reference["PAGES"])
def test_a_generated_page_is_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == reference["PAGES"][name]()


@pytest.mark.parametrize("name", [name for name in reference["PUBLIC"] if name != "InputError"])
def test_the_reference_explains_every_argument(name):
    sections = [*reference["sections_of"](name), reference["arguments_section"](build_study)]
    explained = {each for section in sections for names in section.meanings for each in names}
    arguments = inspect.signature(reference["PUBLIC"][name]).parameters
    assert set(arguments) - explained - set(SHARED) == set()
