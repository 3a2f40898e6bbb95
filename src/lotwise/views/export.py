"""A chart as a picture, or as a page that works offline."""

import json
import subprocess
import sys
from functools import cache
from importlib import import_module
from typing import Any

from lotwise.errors import OutputError
from lotwise.views import html
from lotwise.views.chart import Spec

KINDS = ("png", "svg", "html")
_APART = (
    "import json, sys, vl_convert; name, given, options = json.load(sys.stdin); "
    "print(json.dumps(getattr(vl_convert, name)(*given, **options)))"
)


@cache
def vega_script() -> str:
    """The JavaScript that draws charts in a browser."""
    return str(_engine("javascript_bundle"))


def svg(spec: Spec) -> str:
    """A chart as SVG."""
    return str(_engine("vegalite_to_svg", json.dumps(spec), allowed_base_urls=[]))


def _engine(name: str, *given: Any, **options: Any) -> Any:
    """Call vl-convert. If it cannot reserve its address space, it aborts the process it is in."""
    if not _has_address_limit():
        return getattr(import_module("vl_convert"), name)(*given, **options)
    call = json.dumps([name, given, options]).encode()
    done = subprocess.run(
        [sys.executable, "-Pc", _APART], input=call, capture_output=True, check=False
    )
    if done.returncode:
        raise OutputError(
            "The chart engine cannot run under this limit on virtual memory: "
            "lift it (ulimit -v unlimited), or leave out the chart."
        )
    return json.loads(done.stdout)


def _has_address_limit() -> bool:
    if sys.platform == "win32":
        return False
    import resource

    return resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY


def export(spec: Spec, kind: str) -> bytes:
    """A chart as the bytes of a file of one of the KINDS."""
    if kind == "html":
        script = vega_script().replace("</script", "<\\/script")
        return html.page("chart.html", spec=spec, script=script).encode()
    if kind == "png":
        import vl_convert

        return vl_convert.svg_to_png(svg(spec), scale=2)
    return svg(spec).encode()
