"""What the program reports, in each form, against dense LAPACK."""

import csv
import re
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import pytest
import scipy.io
import scipy.linalg
from program import COMPLEX, pair, parse, pencil, resolvent_residue, run, save, values

# Simple, a pair, double, defective, zero, and a pair that only -damping 0.05 finds.
BLOCKS = [[0.9]], pair(0.7, 3), 0.5 * np.eye(2), [[0.3, 1], [0, 0.3]], [[0]], pair(-0.1, 5)
EXACT = np.array([0.9, 0.7 + 3j, 0.7 - 3j, 0.5, 0.5, 0.3, 0.3, 0, -0.1 + 5j, -0.1 - 5j])
AWKWARD = ['=SUM(A1,"x")', "<b>&amp;</b>", "back\\slash é δ", "-1+2", "@x", "007"]
SVG = "{http://www.w3.org/2000/svg}"


@pytest.fixture(scope="module", params=[1, 2, 3])
def case(request, tmp_path_factory):
    """One run that asks for everything."""
    folder = tmp_path_factory.mktemp("report")
    J, L = pencil(*BLOCKS)
    change = np.random.default_rng(2).standard_normal(J.shape)
    names = [f"{AWKWARD[i % len(AWKWARD)]} {i}" for i in range(len(J))]
    save(folder, **{"J<&>": J}, L=L, dJ=change)
    (folder / "names.txt").write_text("\n".join(names) + "\n", encoding="utf-8")
    options = "-damping 0.05 -participation 6 -names names.txt -sensitivity dJ.mtx -json r.json -csv r.csv -plot r.svg"
    options += " -vectors z.mtx -left_vectors y.petsc -malloc_dump"
    result = run(folder, "J<&>.mtx", "L.mtx", *options.split(), ranks=request.param)
    assert result.stderr == ""
    report = parse((folder / "r.json").read_text(encoding="utf-8"))
    return SimpleNamespace(folder=folder, J=J, L=L, change=change, names=names, table=result.stdout, report=report)


def test_summary(case):
    report = case.report
    assert report["verdict"] == "unstable" and report["complete"] is True
    assert 0 < report["miss_probability"] <= 1e-6 and report["radius"] >= 1e8
    assert report["solves"] > report["factorizations"] > 0 and report["seconds"] > 0
    assert report["order"] == len(case.J) and report["open_cells"] == [] and report["shifts"]
    assert case.table.splitlines()[-1].startswith("Verdict: unstable: 7 unstable modes, 1 marginal, 2 damped; nothing")


def test_modes_lie_within_their_errors(case):
    assert len(values(case.report)) == len(EXACT)
    for mode, found, exact in zip(case.report["modes"], values(case.report), EXACT, strict=True):
        assert abs(found - exact) <= mode["error"] < (1e-3 if exact == 0.3 else 1e-7)
        assert mode["multiplicity"] == sum(exact == EXACT) and mode["defective"] == (exact == 0.3)
        assert mode["hz"] == pytest.approx(abs(found.imag) / 2 / np.pi)
        assert mode["damping"] == (pytest.approx(-found.real / abs(found)) if exact else None)


@pytest.mark.parametrize("solver", ["auto", "builtin"])
def test_a_jordan_block_is_resolved_however_rounding_splits_it(tmp_path, solver):
    J, L = pencil(*BLOCKS)
    save(tmp_path, J=J, L=L)
    for seed in range(8):
        options = f"-participation 1 -json r.json -eps_shiftring_seed {seed} -eps_shiftring_solver {solver}"
        run(tmp_path, "J.mtx", "L.mtx", *options.split())
        copies = [mode for mode in parse((tmp_path / "r.json").read_text())["modes"] if mode["defective"]]
        assert len(copies) == 2
        assert all(abs(complex(mode["re"], mode["im"]) - 0.3) <= mode["error"] < 1e-5 for mode in copies)


def test_table_shows_only_true_digits(case):
    rows = [line.split() for line in case.table.splitlines()[3 : 3 + len(EXACT)]]
    for row, mode, exact in zip(rows, case.report["modes"], EXACT, strict=True):
        for text, part in ((row[1], exact.real), (row[2], exact.imag)):
            place = 10.0 ** -len(text.partition(".")[2])
            assert abs(float(text) - part) <= place and place >= mode["error"]
            assert text == "0" if part == 0 else place <= max(20 * mode["error"], 1e-7)


def test_condition_numbers(case):
    eigenvalues, left, right = scipy.linalg.eig(case.J, case.L, left=True)
    for mode, exact in zip(case.report["modes"], EXACT, strict=True):
        nearest = np.argmin(abs(eigenvalues - exact))
        y, z = left[:, nearest], right[:, nearest]
        expected = np.linalg.norm(y) * np.linalg.norm(z) / abs(y.conj() @ case.L @ z)
        if exact == 0.5:
            expected = np.linalg.norm(resolvent_residue(case.J, case.L, exact), 2)
        assert mode["condition"] == pytest.approx(np.finfo(float).max if exact == 0.3 else expected, rel=1e-6)


def test_participation(case):
    for mode, exact in zip(case.report["modes"], EXACT, strict=True):
        projector = resolvent_residue(case.J, case.L, exact) @ case.L
        factors = abs(np.diag(projector)) / abs(np.diag(projector)).max()
        best = np.argsort(-factors)[:6]
        states, tolerance = mode["participation"], 1e-4 if mode["defective"] else 1e-7
        assert [state["index"] - 1 for state in states] == list(best)
        assert [state["name"] for state in states] == [case.names[i] for i in best]
        assert [state["factor"] for state in states] == pytest.approx(factors[best], abs=tolerance)
        shape = [state["magnitude"] * np.exp(1j * np.radians(state["angle"])) for state in states]
        assert shape == pytest.approx(projector[best, best[0]] / projector[best[0], best[0]], abs=tolerance)
        assert states[0]["factor"] == 1 and states[0]["name"] in case.table
    assert case.table.count("Participation in mode") == 6


def test_sensitivity_against_differences(case):
    step = 1e-7
    moved = scipy.linalg.eigvals(case.J + step * case.change, case.L)
    rates = np.array([complex(m["sensitivity"]["re"], m["sensitivity"]["im"]) for m in case.report["modes"]])
    for exact in set(EXACT):
        expected = (moved[abs(moved - exact) < 0.01] - exact) / step
        if exact == 0.3:
            expected = np.full(2, expected.mean())
        assert np.poly(rates[exact == EXACT]) == pytest.approx(np.poly(expected), abs=1e-3)


def test_csv_holds_the_same_and_no_formula(case):
    with open(case.folder / "r.csv", newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row, mode in zip(rows, case.report["modes"], strict=True):
        assert None not in row and None not in row.values()
        assert [float(row[key]) for key in ("re", "im", "error")] == [mode[key] for key in ("re", "im", "error")]
        for k, state in enumerate(mode["participation"], 1):
            assert row[f"name_{k}"] == "'" * (not state["name"][0].isalpha()) + state["name"]
            assert float(row[f"factor_{k}"]) == state["factor"]


def read_binary_vectors(path, order):
    data = path.read_bytes()
    index = ">i4" if data[:4] != bytes(4) else ">i8"
    vectors = np.frombuffer(data, [("head", index, 2), ("entries", ">c16" if COMPLEX else ">f8", order)])
    assert (vectors["head"] == [1211214, order]).all()
    entries = vectors["entries"]
    return (entries if COMPLEX else entries[::2] + 1j * entries[1::2]).T


def test_eigenvectors(case):
    right = scipy.io.mmread(case.folder / "z.mtx")
    left = read_binary_vectors(case.folder / "y.petsc", len(case.J))
    for value, z, y in zip(values(case.report), right.T, left.T, strict=True):
        # The solver's tolerance is relative to the rows of the pencil.
        tolerance = 1e-8 * (abs(case.J) + max(abs(value), 1) * abs(case.L)).sum(axis=1).max()
        assert abs((case.J - value * case.L) @ z).max() < tolerance * abs(z).max()
        assert abs(y.conj() @ (case.J - value * case.L)).max() < tolerance * abs(y).max()


def test_picture(case):
    root = ElementTree.parse(case.folder / "r.svg").getroot()
    texts = [element.text for element in root.iter(SVG + "text")]
    assert "J<&>.mtx: unstable" in texts and "5%" in texts
    assert any(case.report["modes"][0]["participation"][0]["name"] in text for text in texts)
    assert not re.search("nan|inf", (case.folder / "r.svg").read_text(encoding="utf-8"))
    modes, search = (root.find(f"{SVG}g[@id='{name}']") for name in ("modes", "search"))
    assert len(search.findall("*[@class='shift']")) == len(case.report["shifts"])
    assert len(modes.findall("*[@class='proved']")) == 1 and not modes.findall("*[@class='open']")
    edge = float(modes.find("*[@class='edge']").get("points").split(",")[0])
    for kind, side in (("unstable", 1), ("marginal", 0), ("stable", -1)):
        marks = [float(mark.get("d")[1:].split()[0]) for mark in modes.findall(f"*[@class='{kind}']")]
        assert marks and all(np.sign(x - edge) == side for x in marks)


def test_error_does_not_depend_on_row_scaling(tmp_path):
    J, L = pencil(pair(0.7, 3), 0.5 * np.eye(2))
    scales = 10.0 ** np.random.default_rng(3).integers(-15, 15, (len(J), 1))
    save(tmp_path, J=scales * J, L=scales * L)
    report = parse(run(tmp_path, "J.mtx", "L.mtx", "-participation", 99, "-json", "-").stdout)
    for mode, found, exact in zip(report["modes"], values(report), [0.7 + 3j, 0.7 - 3j, 0.5, 0.5], strict=True):
        assert abs(found - exact) <= mode["error"] < 1e-7 and not mode["defective"]
        factors = abs(np.diag(resolvent_residue(J, L, exact) @ L))
        assert {state["name"]: state["factor"] for state in mode["participation"]} == pytest.approx(
            {f"x{i + 1}": factor / factors.max() for i, factor in enumerate(factors) if L[:, i].any()}, abs=1e-6
        )


@pytest.mark.skipif(not COMPLEX, reason="needs complex scalars")
def test_complex_pencil(tmp_path):
    J, L = pencil(pair(0.7, 3))
    J = J - 1j * L
    J[0] *= 1j
    L = L * np.where(np.arange(len(L)) == 0, 1j, 1)[:, None]
    save(tmp_path, J=J, L=L)
    report = parse(run(tmp_path, "J.mtx", "L.mtx", "-participation", 1, "-json", "-", "-plot", "r.svg").stdout)
    assert sorted(values(report), key=np.imag) == pytest.approx([0.7 - 4j, 0.7 + 2j], abs=1e-8)
    for mode, value in zip(report["modes"], values(report), strict=True):
        residue = resolvent_residue(J, L, value)
        assert mode["condition"] == pytest.approx(np.linalg.norm(residue, 2), rel=1e-6)
        assert mode["participation"][0]["index"] - 1 == np.argmax(abs(np.diag(residue @ L)))
    assert len(ElementTree.parse(tmp_path / "r.svg").findall(f"{SVG}g[@id='modes']/*[@class='unstable']")) == 2
