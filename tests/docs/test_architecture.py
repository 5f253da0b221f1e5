"""The architecture page is true of the tree."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGE = ROOT / "noisebench"
PAGE = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
FOLDERS = {file.parent.relative_to(PACKAGE) for file in PACKAGE.glob("*/**/__init__.py")}


def test_the_map_has_every_package_and_no_other():
    drawn, parents = set(), [Path()]
    for line in PAGE.split("```text\nnoisebench/\n")[1].split("```")[0].splitlines():
        indent, names = re.match(r"( +)((?:\w+/ ?)+)", line).groups()
        del parents[len(indent) // 2 :]
        folders = [parents[-1] / name for name in names.split()]
        drawn.update(folders)
        parents.append(folders[0])
    assert drawn == FOLDERS


def test_the_files_that_it_names_exist():
    named = re.findall(r"`([\w/]+\.(?:py|pxd|pxi))`", PAGE)
    assert named
    assert [name for name in named if not (PACKAGE / name).is_file()] == []


def test_it_lists_every_protocol():
    source = "".join(file.read_text() for file in (PACKAGE / "problems/protocols").glob("*.py"))
    protocols = re.findall(r"@runtime_checkable\nclass (\w+)", source)
    assert protocols
    assert [name for name in protocols if f"`{name}`" not in PAGE] == []


def test_no_folder_is_crowded():
    for folder in FOLDERS - {Path("cli/commands")}:  # which has a file for each command
        modules = [*(PACKAGE / folder).glob("[!_]*.py"), *(PACKAGE / folder).glob("*.pyx")]
        assert len(modules) <= 16, folder
