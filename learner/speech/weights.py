"""The weights of the evidence in each situation. Written by `benchmarks/calibration.py`."""

# fmt: off
WEIGHTS: dict[str, dict[str, float]] = {
    "baseless": {
        "base": -0.89, "base, fitted": 0.35, "base, if few": -1.08, "base, loosely": -0.46,
        "base, loosely, fitted": 0.19, "base: nearest": 0.98, "cell": -0.26, "cell, fitted": -0.06,
        "cell, loosely": -0.03, "cell, loosely, fitted": 0.23, "cell: hits": -0.52, "cell: nearest": 1.18,
        "distance": 0.1, "expected": 0.49, "growth": -0.16, "homophone": -0.56, "insertions": 1.71,
        "log base": -0.11, "log base, fitted": 0.22, "log base, loosely": 0.18, "log cell": 0.75,
        "log cell, fitted": -0.11, "log cell, loosely": 0.07, "log misfit": 1.09, "log morphs": 0.61,
        "log morphs, fitted": -0.06, "log proportion": 0.07, "log proportion, fitted": 0.35,
        "log rule": -0.03, "log sites": 0.15, "log sites, fitted": 0.11, "misfit": -0.41, "morphs": -0.44,
        "morphs, fitted": 0.32, "neighbour": -1.21, "neighbour, fitted": -1.08, "only fitted": -0.53,
        "pairs": 1.13, "place": -0.9, "proportion": 0.07, "proportion, fitted": 0.13,
        "proportion, if few": 0.33, "replacements": 1.07, "rule": 0.04, "rule, fitted": -0.05,
        "shared start": -0.48, "shared stem": 1.72, "sites": -0.38, "sites, fitted": 0.16, "skeleton": -1.42,
        "splice": -0.05, "splice, fitted": -0.04, "triples": -0.41, "unchanged": -0.55, "unexpected": -0.07,
        "voicing": -0.99, "vowels": -0.47,
    },
    "plenty": {
        "base": 0.82, "base, fitted": -0.02, "base, if few": -1.09, "base, loosely": 1.06,
        "base, loosely, fitted": 0.76, "base: nearest": 0.62, "cell": -0.08, "cell, fitted": -0.08,
        "cell, loosely": -0.01, "cell, loosely, fitted": -0.01, "cell: hits": 0.07, "cell: nearest": 0.91,
        "growth": 1.38, "insertions": 0.36, "log base": 1.57, "log base, fitted": -0.23,
        "log base, loosely": 0.05, "log cell": 0.56, "log cell, fitted": 0.56, "log cell, loosely": -0.07,
        "log misfit": -0.46, "log morphs": 0.61, "log morphs, fitted": -0.19, "log rule": -0.24,
        "log sites": -0.7, "log sites, fitted": 0.37, "misfit": 0.14, "morphs": -0.99, "morphs, fitted": -0.7,
        "only fitted": -0.56, "pairs": -0.18, "place": -0.12, "replacements": 0.63, "rule": 0.68,
        "rule, fitted": 0.57, "shared start": -0.62, "shared stem": 1.14, "sites": 0.65,
        "sites, fitted": 0.82, "skeleton": -2.03, "triples": 0.19, "unchanged": -0.23, "voicing": 1.16,
        "vowels": -0.25,
    },
    "sparse": {
        "base": -1.44, "base, fitted": 1.62, "base, if few": 0.23, "base, loosely": -0.31,
        "base, loosely, fitted": 1.32, "base: nearest": 2.65, "distance": -0.7, "expected": 2.21,
        "growth": -0.31, "homophone": 0.21, "log base": 0.8, "log base, fitted": 0.15,
        "log base, loosely": 0.37, "log misfit": 1.88, "log morphs": 0.45, "log morphs, fitted": -0.61,
        "log proportion": -0.1, "log proportion, fitted": 0.62, "log rule": -0.06, "misfit": -1.06,
        "morphs": 0.26, "morphs, fitted": 0.18, "neighbour": -0.87, "neighbour, fitted": -0.72,
        "only fitted": -1.2, "pairs": 0.09, "place": 0.89, "proportion": -1.27, "proportion, fitted": -0.52,
        "proportion, if few": 2.1, "rule": 0.25, "rule, fitted": -0.12, "shared start": 0.31,
        "shared stem": 1.17, "skeleton": -1.18, "triples": -0.21, "unchanged": -0.78, "unexpected": 0.14,
        "voicing": 0.38, "vowels": 0.24,
    },
    "sure": {
        "base": 0.14, "base, fitted": 0.86, "base, loosely": 0.09, "base, loosely, fitted": -0.17,
        "base: nearest": 1.02, "cell": 0.03, "cell, fitted": -0.11, "cell, loosely": 0.02,
        "cell, loosely, fitted": -0.01, "cell: hits": 0.67, "cell: nearest": 0.07, "growth": 0.55,
        "homophone": -0.03, "log base": 0.97, "log base, fitted": 0.06, "log base, loosely": 0.16,
        "log cell": 0.18, "log cell, fitted": -0.17, "log cell, loosely": 0.37, "log misfit": 0.99,
        "misfit": -0.76, "only fitted": 0.04, "pairs": -0.6, "place": -0.28, "shared start": 0.15,
        "shared stem": 0.04, "skeleton": -0.37, "triples": 0.25, "unchanged": 0.17, "voicing": 0.3,
        "vowels": 0.08,
    },
    "unheard": {
        "distance": -1.85, "expected": -2.2, "growth": 0.05, "homophone": -0.47, "log misfit": -0.24,
        "log morphs": 0.78, "log morphs, fitted": -0.77, "log proportion": 0.71,
        "log proportion, fitted": 0.66, "misfit": -0.2, "morphs": 0.56, "morphs, fitted": 0.25,
        "neighbour": -0.39, "neighbour, fitted": -0.16, "only fitted": -0.41, "pairs": -0.46, "place": 0.05,
        "proportion": -0.83, "proportion, fitted": 0.47, "proportion, if few": -0.36, "shared start": -0.12,
        "shared stem": 0.11, "skeleton": -3.02, "splice": -2.13, "splice, fitted": 0.97, "triples": -0.41,
        "unchanged": -1.64, "unexpected": -1.31, "voicing": 0.62, "vowels": -0.32,
    },
}
COVERAGE: dict[str, dict[str, float]] = {
    "baseless": {
        "always": 1.16, "base: nearest": 0.34, "best share": 2.14, "expected": -0.94,
        "log base, fitted": -0.01, "log cell, fitted": 0.35, "log morphs, fitted": -0.23,
        "log proportion, fitted": 0.23, "rule": 0.61, "triples": -0.01, "unheard features": 0.1,
    },
    "plenty": {
        "always": 0.67, "base: nearest": 2.08, "best share": 0.05, "log base, fitted": 0.02,
        "log cell, fitted": 0.03, "log morphs, fitted": -0.01, "rule": 0.73, "triples": -0.26,
    },
    "sparse": {
        "always": -0.52, "base: nearest": 0.91, "best share": -0.03, "expected": 1.71,
        "log base, fitted": 0.25, "log morphs, fitted": -0.08, "log proportion, fitted": 0.54, "rule": -0.52,
        "triples": -0.31,
    },
    "sure": {
        "always": 0.59, "base: nearest": 0.88, "best share": 1.3, "log base, fitted": 0.17,
        "log cell, fitted": 0.16, "triples": 0.09,
    },
    "unheard": {
        "always": -3.57, "best share": 0.83, "expected": 4.36, "log morphs, fitted": 0.11,
        "log proportion, fitted": 0.41, "triples": -0.38, "unheard features": -3.57,
    },
}
# fmt: on
