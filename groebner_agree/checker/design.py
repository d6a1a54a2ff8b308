"""The questions of design."""

from collections.abc import Callable
from typing import Any

QUESTIONS: dict[str, Callable[[Any, Any], tuple[str, str]]] = {}
