import shutil
import subprocess

import pytest
from click.testing import CliRunner

from noisebench.cli import main
from tests.support.studies import invoke


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish"])
def test_the_shell_accepts_its_script(shell):
    if not shutil.which(shell):
        pytest.skip(f"needs {shell}")
    script = invoke("completion", shell).stdout
    assert "_NOISEBENCH_COMPLETE" in script
    assert subprocess.run([shell, "-n"], input=script, text=True).returncode == 0


@pytest.mark.parametrize(
    ("words", "word"),
    [("rep", "report"), ("check --bas", "--baseline"), ("report --format la", "latex")],
)
def test_commands_options_and_choices_complete(words, word):
    request = {"COMP_WORDS": f"noisebench {words}", "COMP_CWORD": str(len(words.split()))}
    result = CliRunner().invoke(main, env={"_NOISEBENCH_COMPLETE": "bash_complete", **request})
    assert result.stdout.split() == [f"plain,{word}"]
