import json
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def command() -> Callable[..., subprocess.CompletedProcess[str]]:
    """Runs the `outlast` command that came with the package."""
    program = Path(sys.executable).with_name("outlast")
    return lambda *arguments: subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


@pytest.fixture
def command_json(command: Callable[..., subprocess.CompletedProcess[str]]) -> Callable[..., Any]:
    return lambda *arguments: json.loads(command(*arguments, "--format", "json").stdout)
