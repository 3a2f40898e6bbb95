"""A chart as a picture, or as a page that works offline."""

import json
from functools import cache

from lotwise.views import html
from lotwise.views.chart import Spec

KINDS = ("png", "svg", "html")


@cache
def vega_script() -> str:
    import vl_convert

    return vl_convert.javascript_bundle()  # type: ignore[call-arg]  # Its stub lacks the defaults.


def svg(spec: Spec) -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(json.dumps(spec), allowed_base_urls=[])


def export(spec: Spec, kind: str) -> bytes:
    if kind == "html":
        script = vega_script().replace("</script", "<\\/script")
        return html.page("chart.html", spec=spec, script=script).encode()
    if kind == "png":
        import vl_convert

        return vl_convert.svg_to_png(svg(spec), scale=2)
    return svg(spec).encode()
