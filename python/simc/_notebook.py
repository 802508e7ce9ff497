"""What the package asks of IPython, which it never imports unless it is running in it."""
import sys
from typing import Any


def current_shell() -> Any:
    """IPython's shell, or None."""
    ipython = sys.modules.get('IPython')
    return ipython.get_ipython() if ipython is not None else None


def is_in_notebook() -> bool:
    return hasattr(current_shell(), 'kernel')


def display(content: dict[str, str], **options: Any) -> None:
    """'content' is by MIME type."""
    sys.modules['IPython.display'].display(content, raw=True, **options)
