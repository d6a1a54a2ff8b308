"""The manual's examples run, and the manual covers the interface."""

import doctest
import inspect
import re
import shlex
import shutil
from pathlib import Path

import pytest

import groebner_agree as ga
from groebner_agree import testing

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page):
    return re.findall(r"^```(pycon|console|json)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name)
def test_examples(page, run, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    namespace = {}
    for language, text in blocks(page):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(text, namespace, page.name, str(page), 0)
            report = []
            failed, _ = doctest.DocTestRunner(optionflags=FLAGS).run(
                test, out=report.append, clear_globs=False
            )
            assert not failed, "".join(report)
            namespace = test.globs
        elif language == "console":
            for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
                command, _, expected = example.partition("\n")
                program, *arguments = shlex.split(command)
                assert program == "groebner-agree"
                _, out, err = run(*arguments)
                assert doctest.OutputChecker().check_output(expected, out + err, FLAGS), (
                    f"{command}\n{out}{err}"
                )
        elif '"format"' in text:
            assert ga.verify(ga.Certificate(text)) in ("feasible", "infeasible")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
    for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if heading:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert heading in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


@pytest.mark.parametrize("module", [ga, testing], ids=lambda module: module.__name__)
def test_every_public_name_is_documented(module):
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    for name in module.__all__:
        value = getattr(module, name)
        assert re.search(rf"`{name}[`(]", manual), name
        assert value.__doc__, name
        assert not value.__doc__.startswith(f"{name}("), name  # what a dataclass makes up
        for member, method in vars(value).items() if inspect.isclass(value) else ():
            if member[0] != "_" and (inspect.isroutine(method) or isinstance(method, property)):
                assert inspect.getdoc(getattr(value, member)), f"{name}.{member}"
