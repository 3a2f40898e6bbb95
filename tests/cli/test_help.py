"""What the command line does for someone who is not sure how a command or a flag is spelt."""

import shutil
import subprocess

import pytest


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("plna a.csv", "'plna' is not a command. Did you mean plan? See `lotwise --help`."),
        ("Order", "'Order' is not a command. Did you mean orders? See `lotwise --help`."),
        ("xyz", "'xyz' is not a command. See `lotwise --help`."),
        ("--verison", "there is no flag --verison. Did you mean --version? See `lotwise --help`."),
        (
            "plan --polcy best a.csv",
            "there is no flag --polcy. Did you mean --policy? See `lotwise plan --help`.",
        ),
        (
            "orders a.csv --max_load=90%",
            "there is no flag --max_load. Did you mean --max-load? See `lotwise orders --help`.",
        ),
        ("plan a.csv --qqq", "there is no flag --qqq. See `lotwise plan --help`."),
        ("plan a.csv --wedge", "there is no flag --wedge. See `lotwise plan --help`."),
        ("plan a.csv b.csv", "unrecognized arguments: b.csv. See `lotwise plan --help`."),
    ],
)
def test_a_mistyped_word_gets_the_nearest_known_one(run, words, message):
    ran = run(*words.split())
    assert (ran.status, ran.err) == (2, f"Error: {message}\n")


@pytest.mark.skipif(not shutil.which("bash"), reason="there is no bash")
@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("sched", "schedule"),
        ("orders --fore", "--forecast"),
        ("plan --decimal co", "comma"),
        ("plan --sales sal", "sales.csv"),
        ("plan sal", "sales.csv"),
    ],
)
def test_bash_completes_commands_flags_choices_and_files(run, tmp_path, typed, offered):
    (tmp_path / "sales.csv").touch()
    (tmp_path / "script").write_text(run("completion", "bash").out)
    press_tab = (
        f"source ./script; COMP_WORDS=(lotwise {typed}); COMP_CWORD={len(typed.split())}; "
        '_shtab_lotwise; echo "${COMPREPLY[@]}"'
    )
    done = subprocess.run(["bash", "-c", press_tab], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == [offered]
