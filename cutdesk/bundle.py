"""Where the example jobs and the icons are, in a wheel and in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent

EXAMPLES = _ROOT / "instances"
ICONS = _ROOT / "resources" / "icons"
