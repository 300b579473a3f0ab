"""The word of a circuit can happen, and no fault that can happen is missed."""

import pickle
import random
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
import stim
from test_circuits import generated

import roth
from roth.coding import circuit_distance
from roth.coding._circuits import exclusions as _exclusions
from roth.coding._circuits.channels import Channel, first_conflict
from roth.coding._running.options import Options


def repetition(n, noise):
    qubits = " ".join(map(str, range(n)))
    checks = "".join(f"DETECTOR rec[-{j}] rec[-{j + 1}]\n" for j in range(1, n))
    return stim.Circuit(f"R {qubits}\n{noise}\nM {qubits}\n{checks}OBSERVABLE_INCLUDE(0) rec[-1]")


CHAIN = "E(0.01) X0 X1\nELSE_CORRELATED_ERROR(0.01) X2 X3"
ERASURES = "HERALDED_ERASE(0.01) 0 1 2\nDETECTOR rec[-1]\nDETECTOR rec[-2]\nDETECTOR rec[-3]"


def random_channel(rng, n, turn, letters):
    """Its text, and its outcomes, each as a Pauli operator and the detectors on heralds."""
    a, b = rng.sample(range(n), 2)
    kind = rng.choice(["chain", "chain", "one", "two", "heralded", "depolarize"])
    if kind == "chain":
        links = [[f"{rng.choice(letters)}{j}" for j in rng.sample(range(n), 2)] for _ in range(4)]
        chances = [rng.choice([0, 0.1, 0.1, 0.1, 1e-20, 0.9999999, 1]) for _ in links]
        names = ["E"] + ["ELSE_CORRELATED_ERROR"] * 3
        lines = [
            f"{x}({p}) {' '.join(link)}" for x, p, link in zip(names, chances, links, strict=True)
        ]
        possible = [k for k, p in enumerate(chances) if p and 1 not in chances[:k]]
        return "\n".join(lines), [("*".join(links[k]), 0) for k in possible]
    pairs = [f"{x}{a}*{y}{b}" for x, y in product("IXYZ", repeat=2)]
    if kind == "depolarize":
        return f"DEPOLARIZE2(0.1) {a} {b}", [(pauli, 0) for pauli in pairs[1:]]
    name, paulis = {
        "one": (f"PAULI_CHANNEL_1({{}}) {a}", pairs[4::4]),
        "two": (f"PAULI_CHANNEL_2({{}}) {a} {b}", pairs[1:]),
        "heralded": (f"HERALDED_PAULI_CHANNEL_1({{}}) {a}", pairs[::4]),
    }[kind]
    chances = [0.01 * (rng.random() < 2.5 / len(paulis)) for _ in paulis]
    is_watched = kind == "heralded" and rng.random() < 0.6
    text = name.format(",".join(map(str, chances))) + "\nDETECTOR rec[-1]" * is_watched
    return text, [(P, is_watched << turn) for P, p in zip(paulis, chances, strict=True) if p]


def random_circuit(rng, n=6):
    """With the fewest outcomes of different channels that make a logical error, or None."""
    gates = [
        rng.choice(["H {}", "S {}", "CX {} {}"]).format(*rng.sample(range(n), 2)) for _ in range(50)
    ]
    if is_repetition := rng.random() < 0.5:
        gates = [f"CX 0 {j}" for j in range(1, n)]
    encoder = stim.Circuit("\n".join([f"I {n - 1}", *gates]))
    checks = encoder.to_tableau().to_stabilizers()
    lines, fewest = [str(encoder)], {(0, 0): 0}
    singles = [(f"X_ERROR(0.1) {j}", [(f"X{j}", 0)]) for j in range(n) if is_repetition]
    letters = "X" if is_repetition else "XYZ"
    others = [random_channel(rng, n, turn, letters) for turn in range(rng.randint(2, 5))]
    for text, outcomes in singles + others:
        times = 1 + (rng.random() < 0.2 and "DETECTOR" not in text)
        lines.append(f"REPEAT {times} {{\n{text}\n}}" if rng.random() < 0.5 or times > 1 else text)
        for _ in range(times):
            for (flips, heralds), count in list(fewest.items()):
                for pauli, herald in outcomes:
                    error = stim.PauliString(pauli)
                    new = sum((not error.commutes(P)) << k for k, P in enumerate(checks))
                    state = flips ^ new, heralds ^ herald
                    fewest[state] = min(fewest.get(state, 99), count + 1)
    lines += [str(encoder.inverse()), "M " + " ".join(map(str, range(n)))]
    lines += [f"DETECTOR rec[{k - n}]" for k in range(1, n)] + [f"OBSERVABLE_INCLUDE(0) rec[{-n}]"]
    return stim.Circuit("\n".join(lines)), fewest.get((1, 0))


@pytest.mark.slow
def test_against_all_the_outcomes():
    rng, raised, removed = random.Random(1), 0, 0
    for _ in range(400):
        circuit, d = random_circuit(rng)
        try:
            model = circuit.detector_error_model(approximate_disjoint_errors=True)
            independent = circuit_distance(model).distance
        except roth.InputError:
            independent = None
        if d is None:
            removed += independent is not None
            with pytest.raises(roth.InputError, match="no logical error"):
                circuit_distance(circuit)
            continue
        found, raised = circuit_distance(circuit), raised + (d > (independent or d))
        assert found.distance == d and found.verify(), circuit
        for options in {"timeout": 0}, {"goal": "decide", "at_least": 3}, {"at_least": 4}:
            bounds = circuit_distance(circuit, **options)
            assert bounds.lower <= d <= bounds.upper and bounds.verify()
            assert "timeout" in options or (bounds.upper < options["at_least"]) == (
                d < options["at_least"]
            )
    assert raised >= 10 and removed >= 10


def test_two_links_of_one_chain(command, tmp_path):
    circuit = repetition(4, "X_ERROR(0.01) 0 1 2 3\n" + CHAIN)
    found = circuit_distance(circuit, checkpoint="state")
    assert found.distance == 3 and len(found.faults) == 6
    assert (
        circuit_distance(circuit, checkpoint="state") == found == pickle.loads(pickle.dumps(found))
    )
    circuit.to_file("c.stim")
    assert "d = 3" in command("distance --circuit c.stim -o d.json")[1]
    assert roth.io.load("d.json") == found and command("verify d.json")[0] == 0
    inside = roth.Matrix(found.codeword[None], 2)._peek()
    assert not replace(found, _matrices=(*found._matrices[:2], inside)).verify()
    assert circuit_distance(repetition(4, CHAIN + "\n" + CHAIN)).distance == 2


def test_erasures_that_are_heralded():
    with pytest.raises(roth.InputError, match="no logical error.*exclude each other"):
        circuit_distance(repetition(3, ERASURES))
    assert circuit_distance(repetition(3, "HERALDED_ERASE(0.01) 0 1 2")).distance == 3
    assert circuit_distance(repetition(3, ERASURES + "\nX_ERROR(0.1) 0 1 2")).distance == 3


@pytest.mark.parametrize(
    "channel", ["(0.001, 0.002, 0.003)", "(0.001, 0, 0.01)", "(0.01, 0.01, 0)"]
)
def test_ordinary_circuits_with_pauli_channels(channel):
    text = str(generated("surface_code:rotated_memory_z", 5))
    two = ", ".join(["0.0001", "0", "0.0002"] * 5)
    text = text.replace("DEPOLARIZE1(0.001)", "PAULI_CHANNEL_1" + channel)
    circuit = stim.Circuit(text.replace("DEPOLARIZE2(0.001)", f"PAULI_CHANNEL_2({two})"))
    found = circuit_distance(circuit)
    assert found.distance == 5 and len(found._matrices) == 2


def test_a_word_that_is_not_the_lightest_is_merged():
    circuit = repetition(4, "DEPOLARIZE2(0.1) 0 1 2 3")
    job = roth.coding.ErrorModel(circuit)._job(Options())
    faults = circuit_distance(circuit).faults
    singles = [faults.index(x) for x in ("D2", "D1 D2", "D0 D1", "D0 L0")]
    job._state._offer(singles, job._state._conflict(singles))
    assert sorted(faults[j] for j in job._state.word) == ["D1", "D1 L0"]


def test_too_many_branches(monkeypatch):
    circuit = repetition(4, "X_ERROR(0.01) 0 1 2 3\n" + CHAIN)
    monkeypatch.setattr(_exclusions, "MOST_BRANCHES", 1)
    with pytest.raises(roth.LimitError, match="ELSE_CORRELATED_ERROR.*the limit"):
        circuit_distance(circuit)
    monkeypatch.setattr(_exclusions, "LATE_SECONDS", 0)
    with pytest.raises(roth.LimitError, match="the time was up"):
        circuit_distance(repetition(4, CHAIN), timeout=0)


def test_channels_are_shared_out_by_matching():
    rng, outcomes = random.Random(2), set()
    for _ in range(300):
        causes = [
            {Channel((k,), "") for k in rng.sample(range(6), rng.randint(1, 2))} for _ in range(5)
        ]
        conflict = first_conflict(causes)
        outcomes.add(is_possible := any(len(set(pick)) == 5 for pick in product(*causes)))
        assert is_possible != bool(conflict)
        assert is_possible or len(set().union(*(causes[k] for k in conflict))) < len(conflict)
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "noise",
    [
        "DEPOLARIZE1(1e-17) 0",
        "DEPOLARIZE2(1e-17) 0 3",
        "PAULI_CHANNEL_1(1e-17, 0, 0) 0",
        "PAULI_CHANNEL_1(0.09, 0.01, 0.09) 0",
        "X_ERROR(1e-400) 0",
        "X_ERROR[a tag (with brackets)](1) 0 0",
        "DEPOLARIZE1(0.9) 0",
        "E(0.9999999) X3\nELSE_CORRELATED_ERROR(1e-320) X0",
    ],
)
def test_a_fault_that_stim_would_lose(noise, tmp_path):
    """An error on qubit 0 is spread to all three."""
    text = str(repetition(3, "H 7\nCX 0 1 0 2\nX_ERROR(0.1) 0 1 2")).replace("H 7", noise)
    for ends in "\n", "\r", "\r\n":
        (tmp_path / "c.stim").write_bytes(("# A circuit\n" + text).replace("\n", ends).encode())
        assert circuit_distance(tmp_path / "c.stim").distance == 1


def test_a_tiny_probability_in_a_model(tmp_path):
    text = "error(0.1) D0 L0\rerror(0.1) D0\rerror({}) L0\r"
    for probability, d in {"2.5e-999": 1, "0.0e-999": 2, "0": 2}.items():
        Path(tmp_path, "m.dem").write_bytes(text.format(probability).encode("utf-16"))
        assert circuit_distance(tmp_path / "m.dem").distance == d


def test_ctrl_c_gives_no_word_that_cannot_happen(command, monkeypatch):
    def interrupted(search, progress):
        raise KeyboardInterrupt

    monkeypatch.setattr("roth.coding._distance.search.Search.run", interrupted)
    repetition(4, CHAIN).to_file("chain.stim")
    status, output, errors = command("distance --circuit chain.stim")
    assert (status, output) == (2, "") and "the search was stopped" in errors
    repetition(4, "DEPOLARIZE2(0.1) 0 1 2 3").to_file("pairs.stim")
    status, output, _ = command("distance --circuit pairs.stim")
    assert status == 130 and "weight 2" in output
