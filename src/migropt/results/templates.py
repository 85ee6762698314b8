"""The templates of pages, which escape all text, and the chart libraries that pages carry."""

from functools import cache
from typing import Any

import jinja2


@cache
def template(name: str) -> jinja2.Template:
    loader = jinja2.PackageLoader("migropt.results", "page")
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(name)


def libraries() -> str:
    import vl_convert

    return vl_convert.javascript_bundle().replace("</script", r"<\/script")


def chart_page(spec: dict[str, Any]) -> str:
    return template("chart.html").render(spec=spec, libraries=libraries())
