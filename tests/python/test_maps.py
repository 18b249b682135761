"""Maps written by GDAL and pyshp, with values and positions checked against GDAL and PROJ."""

import itertools
import json
import pickle
import zipfile

import numpy as np
import pyproj
import pytest
import rasterio
import rasterio.features
import shapefile
from rasterio import Affine

import gridharden

pytestmark = pytest.mark.filterwarnings(
    "ignore::gridharden.StudyWarning", "ignore:Use `@` matmul:PendingDeprecationWarning"
)

MIAMI = (-80.3, 25.8)
ROWS, COLUMNS, TOP = 45, 70, 1000
# With this curve an item's chance of failing is its intensity over TOP.
CURVE = [{"name": "all", "points": [[0, 0], [TOP, 1]]}]


def load(points, storm, crs=None, zones=(), fragility=CURVE):
    """A chain of lines through the points, in one storm."""
    buses = [
        {"id": at, "kv": 11, "p_kw": 1, "source": at == 0, "x": float(x), "y": float(y)}
        for at, (x, y) in enumerate(points)
    ]
    lines = [{"id": at, "from": at, "to": at + 1} for at in range(len(points) - 1)]
    return gridharden.Study.from_tables(
        buses,
        lines,
        budget=0,
        network={"crs": crs} if crs else {},
        threat={"line_fragility": "all", "storm": [storm], "zone": list(zones)},
        fragility=fragility,
    )


def met(study):
    """The intensity of each line."""
    items = gridharden.rank(study, importance="probability").items
    return [TOP * own.importance / own.shed for own in sorted(items, key=lambda own: int(own.id))]


def carried(points, source, target):
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return [transformer.transform(*point) for point in points]


def frame(crs, near=MIAMI):
    [(x, y)] = carried([near], 4326, crs)
    cell = 0.001 if pyproj.CRS(crs).is_geographic else 100
    return Affine(cell, 0, x, 0, -cell, y)


def walk(transform):
    """Long and short spans all over the grid."""
    dice = np.random.default_rng(1)
    starts = dice.uniform(2, [COLUMNS - 2, ROWS - 2], (15, 2))
    return [transform * tuple(at + dice.uniform(-2, 2, 2)) for at in starts for _ in range(3)]


def write(path, transform, crs=None, dtype="float32", nodata=None, adjust=None, **options):
    dice = np.random.default_rng(0)
    values = dice.uniform(0, 120, (ROWS, COLUMNS)).astype(dtype)
    if nodata is not None:
        values[dice.random(values.shape) < 0.3] = nodata
        values[:32, :32] = nodata
    size = {"height": ROWS, "width": COLUMNS, "count": 1, "dtype": dtype, "nodata": nodata}
    with rasterio.open(path, "w", crs=crs, transform=transform, **size | options) as file:
        if adjust:
            adjust(file)
        file.write(values, 1)
    return str(path)


def by_gdal(path, points):
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).astype(float) * file.scales[0] + file.offsets[0]
        cells = [~file.transform * point for point in points]
    spans = ({"type": "LineString", "coordinates": ends} for ends in itertools.pairwise(cells))
    touched = (rasterio.features.rasterize([own], values.shape, all_touched=True) for own in spans)
    greatest = [values.filled(0)[own == 1].max(initial=0) for own in touched]
    assert len(set(greatest)) > 5
    return pytest.approx(greatest, abs=1e-4)


def scaled(file):
    file.scales, file.offsets, file.units = [0.25], [3], ["m·s⁻¹"]


TILES = {"tiled": True, "blockxsize": 16, "blockysize": 16}
FILES = [
    {},
    {"compress": "lzw", "blockysize": 7, "nodata": -9999},
    {"compress": "lzw", "predictor": 2, "dtype": "int16", "nodata": 32767, **TILES},
    {"compress": "deflate", "predictor": 3, "nodata": float("nan"), **TILES},
    {"compress": "deflate", "predictor": 2, "nodata": -3.4e38, "bigtiff": "yes"},
    {"compress": "lzw", "predictor": 3, "dtype": "float64", "nodata": 1.7976931348623157e308},
    {"compress": "packbits", "dtype": "uint8", "nodata": 255},
    {"compress": "deflate", "predictor": 2, "dtype": "int32", "endianness": "big", **TILES},
    {"compress": "deflate", "predictor": 3, "endianness": "big", "nodata": 999.9},
    {"dtype": "uint16", "nodata": 65535, "adjust": scaled, "sparse_ok": True, **TILES},
    {"dtype": "int8", "adjust": lambda file: file.update_tags(AREA_OR_POINT="Point")},
    {"driver": "COG", "blocksize": 16, "dtype": "uint32"},
    {"driver": "AAIGrid", "nodata": 9999},
    {"driver": "AAIGrid", "dtype": "int32", "nodata": -9999},
]


@pytest.mark.parametrize("options", FILES)
def test_a_line_meets_the_greatest_value_that_gdal_finds_along_it(tmp_path, options):
    transform = frame(32617)
    path = write(tmp_path / "map.grid", transform, 32617, **{"driver": "GTiff"} | options)
    points = walk(transform)
    study = load(carried(points, 32617, 4326), {"intensity": path}, "EPSG:4326")
    assert met(study) == by_gdal(path, points)
    assert not [warning for warning in study.warnings if "map.grid" in warning]


@pytest.mark.parametrize("change", [Affine.rotation(20), Affine.scale(2, -1)])
def test_cells_may_be_turned_or_oblong(tmp_path, change):
    transform = frame(32617) * change
    path = write(tmp_path / "map.tif", transform)
    assert met(load(walk(transform), {"intensity": path})) == by_gdal(path, walk(transform))


OWN = "+lat_0=24 +lon_0=-81 +x_0=200000 +y_0=1000"
SYSTEMS = [
    *((f"EPSG:{code}", MIAMI) for code in (4326, 4269, 2236, 3857, 5070, 6350, 3086)),
    ("EPSG:2263", (-73.9, 40.7)),
    ("EPSG:3035", (7, 51)),
    ("EPSG:32755", (147, -37)),
    ("+proj=longlat +ellps=GRS80", MIAMI),
    (f"+proj=aea +lat_1=20 +lat_2=60 {OWN} +datum=NAD83", MIAMI),
    (f"+proj=lcc +lat_1=25 +lat_2=30 {OWN} +datum=WGS84 +units=us-ft", MIAMI),
    (f"+proj=lcc +lat_1=24 +k_0=0.999 {OWN} +ellps=GRS80", MIAMI),
    (f"+proj=tmerc +k=0.9999 {OWN} +ellps=GRS80 +units=ft", MIAMI),
    (f"+proj=laea {OWN} +ellps=WGS84", MIAMI),
    ("+proj=utm +zone=17 +ellps=GRS80", MIAMI),
    ("+proj=utm +zone=31 +ellps=intl +towgs84=-87,-98,-121", (2, 48)),
]


@pytest.mark.parametrize("name", ["map.tif", "map.asc"])
@pytest.mark.parametrize(("crs", "near"), SYSTEMS)
def test_buses_are_carried_to_the_map_as_by_proj(tmp_path, crs, near, name):
    transform = frame(crs, near)
    path = write(tmp_path / name, transform, crs)
    points = walk(transform)
    study = load(carried(points, crs, 3857), {"intensity": path}, 3857)
    if name == "map.asc" and "intl" in crs:
        # A .prj file as ESRI writes it has no datum shift.
        assert "some hundred metres off" in "".join(study.warnings)
        study = load(carried(points, crs, 3857), {"intensity": path, "crs": crs}, 3857)
    assert met(study) == by_gdal(path, points)
    assert "datum" not in "".join(study.warnings)


def test_longitude_may_run_to_360(tmp_path):
    transform = Affine.translation(360, 0) * frame(4326)
    path = write(tmp_path / "map.tif", transform, 4326)
    study = load(walk(frame(4326)), {"intensity": path}, 4326)
    assert met(study) == by_gdal(path, walk(transform))


def test_of_a_national_map_only_the_feeders_values_are_read_and_kept(tmp_path):
    path, transform = tmp_path / "nation.tif", Affine(10, 0, 0, 0, -10, 0)
    size = {"height": 200_000, "width": 400_000, "count": 1, "dtype": "float32", "bigtiff": "yes"}
    tiles = {"tiled": True, "blockxsize": 1024, "blockysize": 1024, "sparse_ok": True}
    points = [transform * (300_000 + at, 150_000.5) for at in (0.2, 0.8, 1.5)]

    def study(values):
        with rasterio.open(path, "w", transform=transform, **size, **tiles) as file:
            file.write(np.array([values]), 1, window=((150_000, 150_001), (300_000, 300_002)))
        return load(points, {"intensity": str(path)})

    assert study([30, 41]).digest != study([30, 40]).digest
    packed = pickle.dumps(first := study([30, 40]))
    path.unlink()
    assert len(packed) < 5000
    assert pickle.loads(packed).digest == first.digest
    assert met(pickle.loads(packed)) == pytest.approx([30, 40])


def test_mistakes_are_named(tmp_path):
    transform = frame(2881)
    feet, degrees = walk(transform), carried(walk(transform), 2881, 4326)
    path = write(tmp_path / "map.tif", transform, 2881)
    bare = write(tmp_path / "bare.tif", transform)
    bands = write(tmp_path / "bands.tif", transform, count=2)
    zstd = write(tmp_path / "zstd.tif", transform, compress="zstd")
    for name in ["cut.tif", "cut.asc"]:
        write(tmp_path / name, transform)
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:3000])
    cases = [
        (degrees, path, None, "misses the network: the buses look like degrees.*`crs`"),
        ([(x + 1, y) for x, y in degrees], path, 4326, "misses the network.*in EPSG:2881"),
        (feet, path, 4326, 'bus "0" at .* cannot be carried from EPSG:4326'),
        (feet, path, "Florida", "no EPSG code"),
        (feet, bare, 2881, "names no coordinate system"),
        (feet, bands, None, "2 bands"),
        (feet, zstd, None, "gdal_translate"),
        (feet, tmp_path / "cut.tif", None, "cut short"),
        (feet, tmp_path / "cut.asc", None, "promises 45 rows of 70"),
        (feet, tmp_path / "none.tif", None, "no such file"),
        (feet, __file__, None, "neither a GeoTIFF nor"),
    ]
    for points, file, crs, words in cases:
        with pytest.raises(gridharden.InputError, match=words):
            load(points, {"intensity": str(file)}, crs)
    pole = [{"name": "all", "median": 63, "dispersion": 0.14}]
    said = "".join(load([*feet, (0, 0)], {"intensity": path}, fragility=pole).warnings)
    for words in ["taken as they stand", "does not cover all of 1 vulnerable item", "120 mph is"]:
        assert words in said


def box(transform, west, east):
    return [transform * at for at in [(west, 0), (east, 0), (east, 9), (west, 9), (west, 0)]]


@pytest.mark.parametrize("form", ["shp", "zip", "cp1252", "geojson"])
def test_zones_are_reprojected_from_any_form(tmp_path, form):
    transform = frame(2881)
    hole = [transform * at for at in [(2, 2), (2, 7), (8, 7), (8, 2), (2, 2)]]
    zones = {"côte": [box(transform, 0, 10), hole, box(transform, 40, 50)]}
    zones["hill"] = [box(transform, 20, 30)]
    encoding = "cp1252" if form == "cp1252" else "utf-8"
    with shapefile.Writer(str(tmp_path / "zones"), encoding=encoding) as file:
        file.field("KIND", "C")
        for name, rings in zones.items():
            file.poly(rings)
            file.record(name)
    (tmp_path / "zones.PRJ").write_text(pyproj.CRS(2881).to_wkt("WKT1_ESRI"))
    path = tmp_path / f"zones.{'shp' if form == 'cp1252' else form}"
    if form == "zip":
        parts = list(tmp_path.iterdir())
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in parts:
                archive.write(part, f"gis/{part.name}")
    if form == "geojson":
        with shapefile.Reader(str(tmp_path / "zones")) as file:
            named = {"crs": {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::2881"}}}
            path.write_text(json.dumps(file.__geo_interface__ | named))
    points = [transform * (column, 5) for column in (1, 4, 6, 15, 18, 25, 35, 38, 45)]
    storm = {"intensity": {"côte": 50, "hill": 30}}
    study = load(carried(points, 2881, 4326), storm, 4326, [{"file": path, "property": "kind"}])
    for part in list(tmp_path.iterdir()):
        part.unlink()
    assert met(pickle.loads(pickle.dumps(study))) == pytest.approx([50, 0, 50, 0, 30, 30, 0, 50])
