"""The rotation test, against values that were computed independently, in NumPy, from the kernels' formulas."""

import base64
import io
import json
import os
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from support import MRI, bounded_spline, corner_range, noise, points_of, refuse, run, sample, save, voxels

PICTURES = ["barbara", "boat", "baboon", "peppers"]
PICTURE_SNR = {
    "linear": [15.97, 19.42, 22.39, 24.63],
    "imoms3": [17.71, 24.22, 25.48, 28.88],
    "keys": [18.15, 24.68, 25.84, 29.24],
    "bspline3": [22.04, 27.87, 28.48, 31.57],
    "omoms3": [25.50, 29.78, 30.27, 32.80],
    "somoms4": [25.84, 29.96, 30.45, 32.94],
    "bspline5": [26.52, 30.27, 30.76, 33.13],
    "somoms5": [27.70, 30.76, 31.27, 33.44],
    "omoms5": [27.78, 30.79, 31.31, 33.46],
    "wideband4": [30.19, 31.45, 32.17, 33.84],
    "wideband6": [34.07, 33.05, 33.72, 34.48],
}
MRI_SNR = {"linear": 23.33, "keys": 31.69, "bspline3": 37.53, "omoms3": 41.87, "bspline5": 42.91, "omoms5": 44.18}
MRI_SNR |= {"wideband4": 43.83, "wideband6": 48.62}


def compare(*arguments):
    result = run("compare", *arguments)
    assert (result.returncode, result.stderr) == (0, "")
    return result.stdout


def check_snr(image, expected):
    results = json.loads(compare(image, "--json", "--kernels", ",".join(expected)))["results"]
    snr = {row["name"]: row["snr_db"] for row in results}
    peers = {"ITK linear": "linear", "ITK cubic B-spline": "bspline3", "ITK quintic B-spline": "bspline5"}
    for name, kernel in ({name: name for name in expected} | peers).items():
        assert snr[name] == pytest.approx(expected[kernel], abs=0.05), name


@pytest.mark.parametrize("picture", PICTURES)
def test_the_rotation_table(picture):
    if not os.environ.get("GINTERP_TEST_IMAGES"):
        pytest.skip("GINTERP_TEST_IMAGES names no folder with the classic test pictures")
    path = sample(Path(os.environ["GINTERP_TEST_IMAGES"]) / f"{picture}.png")
    check_snr(path, {kernel: row[PICTURES.index(picture)] for kernel, row in PICTURE_SNR.items()})


def test_the_central_slice_of_a_real_volume():
    save("slab.nii", voxels(sample(MRI / "ch2.nii.gz"))[:, :, 89:92])
    check_snr("slab.nii", MRI_SNR)


def test_the_table_says_what_was_measured():
    save("in.mha", noise((20, 24, 16)))
    text = " ".join(compare("in.mha", "--threads", 1).split())
    for part in ("omoms3", "ITK nearest", "ITK Lanczos sinc", "central 20 x 20 pixels of slice 7", "on 1 thread"):
        assert part in text
    assert "all 20 x 24 x 16 voxels" in text


def test_overshoot_and_the_first_kernel_bounded():
    data = noise((32, 32), np.float64)
    save("in.mha", data)
    cos, sin = np.cos(np.radians(24)), np.sin(np.radians(24))
    turn = np.array([[cos, -sin], [sin, cos]])
    points = points_of(np.column_stack([turn, 15.5 - turn @ [15.5, 15.5]]), data.shape)
    plain = ndimage.map_coordinates(data, points, mode="mirror")
    inside = ((points >= 0) & (points < 31)).all(axis=0)
    overshoot = np.abs(plain - plain.clip(*corner_range(data, points)))[inside].max() / np.ptp(data)
    turned = data
    for _ in range(15):
        turned = bounded_spline(turned, points)
    snr = 10 * np.log10(np.sum(data[8:24, 8:24] ** 2) / np.sum((turned - data)[8:24, 8:24] ** 2))

    report = json.loads(compare("in.mha", "--kernels", "bspline3,omoms3", "--json"))
    found = {row["name"]: row["overshoot"] for row in report["results"]}
    for name, expected in {"bspline3": overshoot, "ITK cubic B-spline": overshoot, "ITK linear": 0}.items():
        assert found[name] == pytest.approx(expected, abs=1e-8), name
    bounded = report["bounded"]
    assert (bounded["name"], bounded["overshoot"], bounded["once_snr_db"]) == ("bspline3, bounded", 0, None)
    assert bounded["snr_db"] == pytest.approx(snr, abs=1e-6)
    assert bounded["name"] not in found  # programs pass the names of the results to --kernel

    lines = compare("in.mha", "--kernels", "bspline3,omoms3").splitlines()
    row = next(n for n, line in enumerate(lines) if line.startswith("bspline3 "))
    assert lines[row].endswith(f" {100 * overshoot:.1f}%")
    assert lines[row + 1].split()[:3] == ["bspline3,", "bounded", f"{snr:.2f}"]


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data


def test_the_report_stands_alone_and_keeps_names_as_text():
    name = "<script>&'\".mha"
    data = noise((32, 32))
    save(name, data)
    report = json.loads(compare(name, "--kernels", "omoms3", "--json", "--report", "report.html"))
    results = [*report["results"], report["bounded"]]
    page = Page(Path("report.html").read_text())
    assert name in page.text
    assert not [tag for tag, attributes in page.tags if tag in ("script", "link") or "href" in attributes]
    assert all(f"{row['snr_db']:.2f} dB" in page.text for row in results)
    assert all(f"{100 * row['overshoot']:.1f}%" in page.text for row in results)
    assert sum(tag == "circle" for tag, _ in page.tags) == len(report["results"]) + 2  # and the legend's

    sources = [
        attributes["src"].removeprefix("data:image/png;base64,") for tag, attributes in page.tags if tag == "img"
    ]
    pictures = [np.asarray(Image.open(io.BytesIO(base64.b64decode(source, validate=True)))) for source in sources]
    assert len(pictures) == 1 + 2 * len(results)
    assert np.corrcoef(pictures[0][..., 0].T.ravel(), data[8:24, 8:24].ravel())[0, 1] > 0.999


def test_images_that_cannot_be_judged():
    save("tiny.mha", noise((4, 4)))
    save("blank.mha", np.zeros((16, 16), np.uint8))
    refuse("tiny.mha", command="compare", says="too small")
    refuse("blank.mha", "--report", "report.html", command="compare", says="constant")
    refuse("blank.mha", "--report", "blank.mha", command="compare", says="same file")
