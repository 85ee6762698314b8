"""Natural Earth's outlines at 1:110 million, which are in the public domain, under ISO codes."""

import json
from typing import Any

import numpy as np

_ANTARCTICA = "010"
# Russia's mainland spans the date line. A map of Europe needs only the part west of the Urals.
_BOXES = {"RUS": [28, 43, 48, 66]}
# The UN's figures count these places with these countries, and so a map of its figures must too.
_PARTS = {"N. Cyprus": "CYP", "Somaliland": "SOM"}
_CRIMEA = np.array([[32, 44], [37, 47]])  # the box around it


def build(topology: dict[str, Any], codes: dict[int, str]) -> str:
    """`codes` are by the UN's number."""
    scale, shift = (np.array(topology["transform"][key]) for key in ("scale", "translate"))
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]
    shapes = []
    for shape in topology["objects"]["countries"]["geometries"]:
        if shape.get("id") != _ANTARCTICA:
            code = codes.get(int(shape.get("id", 0)), _PARTS.get(shape["properties"]["name"], ""))
            box = _BOXES.get(code) or _mainland_box(shape, arcs)
            shapes.append(shape | {"id": code, "properties": {"box": box}})
    _move_crimea({shape["id"]: shape for shape in shapes}, arcs)
    countries = {"type": "GeometryCollection", "geometries": shapes}
    kept = {key: topology[key] for key in ("type", "transform", "arcs")}
    return json.dumps(kept | {"objects": {"countries": countries}}, separators=(",", ":")) + "\n"


def _outer_ring(polygon: list[list[int]], arcs: list[Any]) -> Any:
    return np.concatenate([arcs[i if i >= 0 else ~i] for i in polygon[0]])


def _move_crimea(shapes: dict[str, dict[str, Any]], arcs: list[Any]) -> None:
    (crimea,) = (
        polygon
        for polygon in shapes["RUS"]["arcs"]
        if ((ring := _outer_ring(polygon, arcs)) >= _CRIMEA[0]).all() and (ring <= _CRIMEA[1]).all()
    )
    shapes["RUS"]["arcs"].remove(crimea)
    shapes["UKR"] |= {"type": "MultiPolygon", "arcs": [shapes["UKR"]["arcs"], crimea]}


def _mainland_box(shape: dict[str, Any], arcs: list[Any]) -> list[int]:
    """West, south, east and north of the part with the largest box. So France is in Europe."""
    polygons = [shape["arcs"]] if shape["type"] == "Polygon" else shape["arcs"]
    rings = [_outer_ring(polygon, arcs) for polygon in polygons]
    within_the_date_line = [ring for ring in rings if np.ptp(ring[:, 0]) < 180]
    largest = max(within_the_date_line or rings, key=lambda ring: np.ptp(ring, axis=0).prod())
    return [*map(int, np.floor(largest.min(axis=0))), *map(int, np.ceil(largest.max(axis=0)))]
