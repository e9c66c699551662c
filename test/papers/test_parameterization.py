"""Blu, Thevenaz and Unser, "Complete parameterization of piecewise-polynomial interpolation kernels", 2003."""

import json
from fractions import Fraction
from functools import cache
from math import factorial
from pathlib import Path

import numpy as np
import pytest
from experiments import commas, design, facts, fraction
from support import refuse

TABLE_I = {
    1: "1/2 1/3 1/4 1/5 1/6",
    2: "1 11/12 5/6 137/180 7/10",
    3: "3/2 7/4 15/8 29/15 469/240",
    4: "2 17/6 7/2 967/240 89/20",
    5: "5/2 25/6 35/6 1069/144 285/32",
    6: "3 23/4 9 3013/240 781/48",
}
PROPERTIES = ("degree", "support", "regularity", "order")


def braces(kernel_class):
    return "{" + commas(kernel_class) + "}"


@cache
def basis(kernel_class, *flags):
    return facts("--class", commas(kernel_class), *flags)["basis"]


def combination(kernel_class, terms):
    weights = [terms.get(name, 0) for name in basis(kernel_class)]
    return design("--class", commas(kernel_class), "--coefficients", commas(weights))


def test_gamma_coefficients(publish):
    """gamma_k^n is the basis function a(0,k) of {n,W,-1,0}, and starts as x^(n-k) / (n-k)! / lambda_(k,n-k+1).

    A tall box in the middle, b(5,n), gives the sum the stable prefilter that `design` insists on.
    """

    def coefficient(k, column):
        n = k + column - 1
        file = combination((n, 11, -1, 0), {f"a(0,{k})": 1, f"b(5,{n})": 10})
        pieces = json.loads(Path(file).read_text())["pieces"]
        return fraction(1 / (factorial(n - k) * pieces[0][n - k]))

    ours = {k: " ".join(coefficient(k, column) for column in range(1, 6)) for k in TABLE_I}
    assert ours == TABLE_I
    publish(
        ["k", "Published, l = 1 to 5", "Ours"],
        [[k, TABLE_I[k].replace(" ", ", "), ours[k].replace(" ", ", ")] for k in ours],
    )


def test_convolution_with_a_spline(publish):
    """u = gamma_1^2 is of class {2,2,0,0}, and each order adds one to all four."""
    rows = []
    for order in range(4):
        published = (2 + order, 2 + order, order, order)
        kernel = facts(combination(published, {"a(0,1)": 1}))
        rows.append([order, braces(published), braces(kernel[key] for key in PROPERTIES)])
    assert [row[1] for row in rows] == [row[2] for row in rows]
    publish(["L", "Published class", "Ours"], rows)


def table_iii(n, w, r, order):
    if order <= r + 1:
        return [(n - r - 1) * (n + r - 2 * order + 2) // 2, (n - r) * (2 * w - n - r - 1) // 2, 0]
    spare = n - order + 1
    return [spare * (spare - 1) // 2, spare * (2 * w - order - n) // 2, (order - r - 1) * (w - order + 1)]


def test_parameter_counts(publish):
    rows = []
    for name, kernel_class in {
        "Splines": (3, 6, 2, 0),
        "Keys": (3, 4, 1, 3),
        "German": (4, 6, 1, 5),
        "Cubic MOMS": (3, 4, -1, 4),
        "WWW": (5, 5, 3, 1),
        "wideband6": (5, 6, 1, 4),
        "All three kinds": (6, 7, 0, 3),
    }.items():
        n, w, r, order = kernel_class
        total = (n - r) * (w - order) + order - r - 1
        ours = [sum(each[0] == letter for each in basis(kernel_class)) for letter in "abc"]
        assert (ours, sum(ours)) == (table_iii(*kernel_class), total)
        rows.append(
            [
                name,
                braces(kernel_class),
                *(f"{a} + {b} + {c} = {a + b + c}" for a, b, c in (table_iii(*kernel_class), ours)),
            ]
        )
    refuse("--class", "3,3,2,1", command="kernel", says="is empty")
    publish(["Example", "{N,W,R,L}", "Published a + b + c = P", "Ours"], rows)


def test_worked_examples(publish):
    """Each is the one symmetric interpolating kernel of its class. The paper's 5 beta^2 in www3 is 5/2 of that
    spline plus its mirror image."""
    rows = []
    for name, kernel_class, symmetric, published in [
        ("keys", (3, 4, 1, 3), False, {"b(0,0)": "3", "c(0,0)": "-1", "c(1,0)": "-1"}),
        ("german", (4, 6, 1, 5), True, {"c(0,0)": "1/2", "c(0,1)": "-3/4", "c(0,2)": "5/24"}),
        ("imoms3", (3, 4, -1, 4), False, {"c(0,0)": "1", "c(0,1)": "0", "c(0,2)": "-1/6", "c(0,3)": "0"}),
        ("www3", (3, 3, 1, 1), True, {"a(0,1)": "-2", "b(0,1)": "5/2"}),
    ]:
        flags = ["--class", commas(kernel_class)]
        found = design(*flags, "--interpolating")
        ours, named = facts(f"{found},{name}", *flags, *["--symmetric"] * symmetric)
        np.testing.assert_allclose(ours["coefficients"], named["coefficients"], atol=1e-12)
        assert ours["basis"] == list(published)
        assert ours["coefficients"] == pytest.approx([float(Fraction(each)) for each in published.values()], abs=1e-12)
        values = (published.values(), map(fraction, ours["coefficients"]))
        rows.append([name, braces(kernel_class), " ".join(published), *map(", ".join, values)])
    publish(["Kernel", "Class", "Coefficients", "Published", "Ours"], rows)


def test_www_kernels(publish):
    rows = []
    for width in range(3, 9):
        family = facts(f"www{width}", "--class", commas((width, width, width - 2, 1)), "--symmetric")
        published = (width - 1) // 2 + 1
        assert (family["parameters"], family["interpolator_freedom"]) == (published, 0)
        assert family["order"] == 2 - width % 2
        rows.append([width, published, family["parameters"], 1, family["order"]])
    publish(["W", "Published free coefficients", "Ours", "Published order", "Ours"], rows)
