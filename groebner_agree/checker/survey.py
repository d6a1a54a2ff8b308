"""The questions of survey."""

from collections.abc import Callable
from typing import Any

QUESTIONS: dict[str, Callable[[Any, Any], tuple[str, str]]] = {}
