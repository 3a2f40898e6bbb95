"""A view as an object of the library."""

from lotwise.views import html, terminal
from lotwise.views.blocks import Block


class Document:
    """Text that prints well in a terminal and shows well in a notebook."""

    def __init__(self, blocks: list[Block]) -> None:
        self._blocks = blocks

    def __repr__(self) -> str:
        return terminal.printable(terminal.render(self._blocks))

    def __contains__(self, text: str) -> bool:
        return text in terminal.render(self._blocks, width=10_000)

    def _repr_html_(self) -> str:
        return html.render(self._blocks)
