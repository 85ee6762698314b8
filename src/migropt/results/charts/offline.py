"""An Altair chart that a notebook can show without a network."""

from typing import Any

import altair as alt
import vl_convert

from migropt.results.charts.style import Spec


class OfflineChart(alt.ConcatChart):
    """Altair's own display fetches its scripts. This one is a picture."""

    def _repr_mimebundle_(self, *args: Any, **kwargs: Any) -> dict[str, Any]:
        picture = vl_convert.vegalite_to_svg(self.to_dict(validate=False))
        return {"image/svg+xml": picture, "text/plain": "<migropt chart>"}


def chart_of(spec: Spec) -> OfflineChart:
    """The charts inside stay plain data, since making objects of them takes seconds."""
    with alt.utils.schemapi.debug_mode(False):
        inner = [alt.ConcatSpecGenericSpec(**part) for part in spec["concat"]]
        return OfflineChart(**spec | {"concat": inner})
