"""What a release promised still holds. The first tier checks the Rust API, and that stored files open."""

from pathlib import Path

import surface

import antihebb as package

RELEASED = Path(__file__).parents[1] / "released"


def lost(name, now):
    return sorted(set((RELEASED / name).read_text(encoding="utf-8").splitlines()) - set(now))


def test_every_command_flag_and_choice_stays(antihebb):
    assert lost("flags.txt", surface.flags(antihebb.program)) == []


def test_every_json_key_claim_and_default_stays(antihebb, smoke):
    assert lost("keys.txt", surface.json_keys(antihebb.program, smoke[1])) == []


def test_every_python_name_and_parameter_stays():
    assert lost("python.txt", surface.signatures(package)) == []
