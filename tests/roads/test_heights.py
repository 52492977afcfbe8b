"""Tiles of heights, against the planes from which they are made."""

import gzip
import pickle
import subprocess
import sys
import tracemalloc
import zipfile

import numpy as np
import pytest

from emvrp import InputError
from emvrp._roads.elevation import open_heights
from emvrp._roads.elevation.heights import sample
from emvrp._roads.elevation.srtm import tile_name


def plane(lat, lon, south=46, west=8):
    """It has whole metres at each point of an SRTM tile, and bilinear interpolation reproduces it."""
    return 3600 * (lat - south) + 3600 * (lon - west)


def hgt(side=1201, base=0):
    steps = np.arange(side, dtype=np.int16) * (3600 // (side - 1))
    return (base + steps[::-1, None] + steps).astype(">i2").tobytes()


def zipped(path, members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def heights_at(path, points):
    return sample(open_heights(path).tiles(), np.array(points, float)).heights


def scattered(south, west, north, east):
    return np.random.default_rng(0).uniform((south, west), (north, east), (300, 2))


@pytest.mark.parametrize(
    ("name", "member", "south", "west"),
    [
        ("N46E008.hgt", None, 46, 8),
        ("s34w071.HGT", None, -34, -71),
        ("N00/N00W001.hgt.gz", None, 0, -1),
        ("S17E179.SRTMGL3.hgt.zip", "S17E179.hgt", -17, 179),
        ("NASADEM_HGT_n46e008.zip", "n46e008.hgt", 46, 8),
        ("alps/west/L32.zip", "L32/N46E008.hgt", 46, 8),
    ],
)
def test_srtm_tiles_as_they_are_downloaded(tmp_path, name, member, south, west):
    path = tmp_path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / "._N46E008.hgt").write_bytes(b"from macOS")
    (tmp_path / "readme.txt").write_text("other files are passed over")
    if member:
        zipped(path, {"n46e008.num": b"", "__MACOSX/._N46E008.hgt": b"", member: hgt()}, zipfile.ZIP_STORED)
    else:
        path.write_bytes(gzip.compress(hgt(), 1) if name.endswith(".gz") else hgt())
    points = np.vstack([scattered(south, west, south + 1, west + 1), [(south, west), (south + 1, west + 1)]])
    for source in path, tmp_path:
        np.testing.assert_allclose(heights_at(source, points), plane(*points.T, south, west), atol=1e-6)
    assert tile_name(*points[0]).lower() in (member or name).lower()


def test_the_finest_tile_counts_unless_it_has_a_void(tmp_path):
    fine = np.frombuffer(hgt(3601, base=10), ">i2").reshape(3601, 3601).copy()
    fine[:1800] = -32768
    (tmp_path / "N46E008.SRTMGL1.hgt").write_bytes(fine.tobytes())
    (tmp_path / "N46E008.SRTMGL3.hgt").write_bytes(hgt())
    points = np.array([(46.2, 8.3), (46.7, 8.3)])
    np.testing.assert_allclose(heights_at(tmp_path, points) - plane(*points.T), [10, 0], atol=1e-6)
    alone = sample(open_heights(tmp_path / "N46E008.SRTMGL1.hgt").tiles(), np.vstack([points, (46.2, 9.0001)]))
    assert np.isnan(alone.heights).tolist() == [False, True, True]
    assert alone.has_tile.tolist() == [True, True, False]


def test_what_holds_no_tile_is_refused_by_name(tmp_path, saved):
    for path, cause in {
        tmp_path / "nowhere": "nowhere: there is no such file or folder",
        "": "no such file or folder",
        7: "expected a file's path",
        saved("", "heights.asc"): "heights.asc: no heights were found",
        zipped(tmp_path / "srtm_38_03.zip", {"srtm_38_03.tif": b""}): r"srtm_38_03.zip: no heights .*not zipped",
        saved("<html>Please log in</html>", "N46E008.hgt.zip"): "N46E008.hgt.zip: cannot unpack",
        saved("", "alps.hgt"): "'alps.hgt' needs one such as N42E001.hgt",
    }.items():
        with pytest.raises(InputError, match=cause):
            open_heights(path)


def test_damaged_tiles_are_refused_by_name(tmp_path, saved):
    packed = bytearray(zipped(tmp_path / "flipped.zip", {"N46E008.hgt": hgt()}, zipfile.ZIP_STORED).read_bytes())
    packed[5000] ^= 1
    for path, cause in {
        saved(hgt()[:-2], "N46E008.hgt"): "N46E008.hgt: the tile has 2,884,800 bytes",
        saved(gzip.compress(hgt(), 1)[:-100], "N46E008.hgt.gz"): "N46E008.hgt.gz: cannot unpack",
        saved(b"not packed", "n46e008.2.hgt.gz"): "n46e008.2.hgt.gz: cannot unpack",
        saved(bytes(packed), "flipped.zip"): "flipped.zip: cannot unpack.*CRC",
        zipped(tmp_path / "bzip.zip", {"N46E008.hgt": b"0"}, zipfile.ZIP_BZIP2): "bzip.zip: .*unpack it first",
    }.items():
        with pytest.raises(InputError, match=cause):
            heights_at(path, [(46.5, 8.5)])


def test_an_archive_is_not_unpacked_beyond_the_size_of_a_tile(saved):
    path = saved(gzip.compress(bytes(1 << 20)) * 1000, "N46E008.hgt.gz")
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="has more than 25,934,402 bytes"):
            heights_at(path, [(46.5, 8.5)])
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_heights_can_be_pickled_and_see_a_tile_that_is_added(tmp_path, saved):
    saved(b"", "N46E008.hgt")
    heights = pickle.loads(pickle.dumps(open_heights(tmp_path)))
    saved(b"", "N46E009.hgt")
    assert [tile.box.west for tile in heights.tiles()] == [8, 9]


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege there")
def test_a_link_tells_where_a_tile_lies(tmp_path, saved):
    (tmp_path / "N46E008.hgt").symlink_to(saved(hgt(), "download"))
    assert heights_at(tmp_path / "N46E008.hgt", [(46.5, 8.25)]) == pytest.approx([plane(46.5, 8.25)])


def test_only_a_geotiff_needs_an_extra(saved):
    script = """import sys
sys.modules.update(dict.fromkeys(["rasterio", "osrm", "osmium", "filelock", "platformdirs"]))
from emvrp._roads.elevation import open_heights
print(len(open_heights(sys.argv[1]).tiles()))
open_heights(sys.argv[2])"""
    command = [sys.executable, "-c", script, saved(b"", "N46E008.hgt"), saved(b"", "alps.tif")]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert result.stdout == "1\n"
    assert 'alps.tif: a GeoTIFF needs the extra "elevation"' in result.stderr


@pytest.fixture
def geotiff(need, tmp_path):
    """Writes a raster whose first cell has its outer corner at (`left`, `top`). `values` is a function of x and y."""
    need("rasterio")
    import rasterio

    def write(name, values, left=8, top=46.1, step=0.001, shape=(100, 100), adjust=lambda raster: None, **options):
        rows, columns = np.indices(shape) + 0.5
        options = {"crs": "EPSG:4326", "dtype": "float32", "count": 1} | options
        place = {"transform": rasterio.Affine(step, 0, left, 0, -step, top), "height": shape[0], "width": shape[1]}
        with rasterio.open(tmp_path / name, "w", driver="GTiff", **place, **options) as raster:
            adjust(raster)
            raster.write(values(left + step * columns, top - step * rows).astype(options["dtype"]), 1)
        return tmp_path / name

    return write


def sloping(lon, lat):
    return plane(lat, lon)


@pytest.mark.parametrize("kind", ["Area", "Point"])
def test_geotiffs_join_without_a_seam(geotiff, tmp_path, kind):
    for left, top in (8, 46.1), (8.1, 46.1), (8, 46.2), (8.1, 46.2), (8.05, 46.12):  # The last overlaps the others.
        geotiff(f"{left} {top}.tif", sloping, left, top, adjust=lambda raster: raster.update_tags(AREA_OR_POINT=kind))
    geotiff("Copernicus_DSM_N46_E008_HEM.tif", lambda x, y: 0 * x, step=0.0001, top=46.105, left=8.095)
    for points in scattered(46.099, 8.099, 46.101, 8.101), scattered(46.001, 8.001, 46.199, 8.199):
        np.testing.assert_allclose(heights_at(tmp_path, points), plane(*points.T), atol=1e-3)
    beside_the_edge = heights_at(tmp_path, [(46.05, 8.0001), (46.05, 7.9999)])
    np.testing.assert_allclose(beside_the_edge, [plane(46.05, 8.0005), np.nan], atol=1e-3)


def test_a_projected_geotiff_larger_than_one_window(geotiff):
    def from_mercator(x, y):
        return plane(np.degrees(np.arctan(np.sinh(y / 6378137))), np.degrees(x / 6378137))

    path = geotiff("mercator.TIFF", from_mercator, 890_000, 5_800_000, 10, (1100, 1100), crs="EPSG:3857")
    points = scattered(46.056, 7.996, 46.121, 8.093)
    np.testing.assert_allclose(heights_at(path, points), plane(*points.T), atol=1e-2)


def test_a_geotiffs_scale_offset_unit_and_voids(geotiff):
    def describe(raster):
        raster.scales, raster.offsets, raster.units = [0.1], [-100], ["ft"]

    def stored(lon, lat):
        return np.where(lon > 8.08, 0, np.round((sloping(lon, lat) / 0.3048 + 100) / 0.1))

    path = geotiff("feet.tif", stored, dtype="uint16", nodata=0, adjust=describe)
    np.testing.assert_allclose(heights_at(path, [(46.03, 8.02), (46.03, 8.09)]), [180, np.nan], atol=0.02)
    for undeclared in -9999, np.nan, np.finfo(np.float32).min:
        path = geotiff("void.tif", lambda x, y, void=undeclared: np.where(x > 8.08, void, 5))
        np.testing.assert_allclose(heights_at(path, [(46.03, 8.0799), (46.03, 8.09)]), [5, np.nan])


def test_tiffs_that_hold_no_heights_are_refused_by_name(geotiff, saved):
    whole = geotiff("whole.tif", sloping).read_bytes()
    for path, cause in {
        geotiff("photo.tif", sloping, count=3): "photo.tif: this GeoTIFF has 3 bands",
        geotiff("shade.tif", lambda x, y: x, dtype="uint8"): "shade.tif: its values are of the type uint8",
        geotiff("plain.tif", sloping, crs=None): "plain.tif: this TIFF does not say where it lies",
        geotiff("slope.tif", sloping, adjust=lambda raster: raster.set_band_unit(1, "degree")): "unit is 'degree'",
        saved(whole[: len(whole) // 2], "half.tif"): "half.tif: cannot read the GeoTIFF",
        saved('<VRTDataset rasterXSize="1" rasterYSize="1"/>', "other.tif"): "other.tif: cannot read the GeoTIFF",
    }.items():
        with pytest.raises(InputError, match=cause):
            heights_at(path, [(46.01, 8.05)])
