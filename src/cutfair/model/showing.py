"""The hook by which a notebook shows a graph or a result."""


class Shown:
    def _repr_html_(self) -> str | None:
        # The one import against the layers. Only a notebook calls this, so nothing else loads it.
        from cutfair.api.exports import html_of

        return html_of(self)
