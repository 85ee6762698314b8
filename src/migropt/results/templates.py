"""The templates of pages, which escape all text, and the chart libraries that pages carry."""

from functools import cache
from importlib.resources import files
from typing import Any

import jinja2


@cache
def template(name: str, package: str = "migropt.results") -> jinja2.Template:
    """From a package's folder `page`. It may include those of the report."""
    loader = jinja2.ChoiceLoader(
        [jinja2.PackageLoader(p, "page") for p in (package, "migropt.results")]
    )
    environment = jinja2.Environment(
        loader=loader,
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    return environment.get_template(name)


@cache
def libraries() -> str:
    import vl_convert

    licences = files("migropt.results").joinpath("page/licences.txt").read_text("utf-8")
    script = vl_convert.javascript_bundle().replace("</script", r"<\/script")
    return f"/*\n{licences}*/\n{script}"


def chart_page(spec: dict[str, Any]) -> str:
    return template("chart.html").render(spec=spec, libraries=libraries())
