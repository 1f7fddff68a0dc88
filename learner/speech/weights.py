"""The weights of the evidence in each situation. Written by `benchmarks/calibration.py`."""

# fmt: off
WEIGHTS: dict[str, dict[str, float]] = {
    "baseless": {
        "base": -0.68, "base, fitted": 0.43, "base, if few": -2.07, "base, loosely": 0.33,
        "base, loosely, fitted": 1.12, "base: hits": -0.39, "base: nearest": 1.42, "cell": -0.44,
        "cell, fitted": -0.53, "cell, loosely": -0.34, "cell, loosely, fitted": 0.28, "cell: hits": 0.05,
        "cell: nearest": 0.66, "distance": 0.24, "expected": 0.55, "growth": -0.52, "homophone": -0.73,
        "insertions": 1.31, "log base": 0.34, "log base, loosely": 0.07, "log cell": 0.33,
        "log cell, fitted": 0.02, "log cell, loosely": 0.23, "log misfit": 1.26, "log morphs": 0.14,
        "log morphs, fitted": 0.08, "log proportion": 0.47, "log proportion, fitted": 0.03, "log rule": -0.07,
        "log sites": 0.04, "log sites, fitted": 0.23, "misfit": -0.47, "morphs": 1.02,
        "morphs, fitted": -0.32, "neighbour": -0.65, "neighbour, fitted": -0.57, "only fitted": -1.67,
        "pairs": 1.5, "place": -0.99, "proportion": 0.12, "proportion, fitted": -0.08,
        "proportion, if few": 0.31, "replacements": 0.73, "rule": -0.08, "rule, fitted": 0.2,
        "shared start": -0.15, "shared stem": 1.37, "sites": 0.11, "sites, fitted": 0.43, "skeleton": -1.24,
        "splice": 0.34, "splice, fitted": 0.35, "triples": -0.47, "unchanged": -0.17, "unexpected": -0.29,
        "voicing": -0.66, "vowels": -0.73, "way back": 0.53,
    },
    "plenty": {
        "base": 0.45, "base, fitted": 0.32, "base, if few": -1.68, "base, loosely": 0.91,
        "base, loosely, fitted": 0.62, "base: hits": -0.1, "base: nearest": 1.72, "cell": 0.08,
        "cell, loosely": -0.03, "cell, loosely, fitted": -0.03, "cell: hits": 1.33, "cell: nearest": 0.78,
        "growth": 0.79, "homophone": -0.81, "insertions": 0.58, "log base": 1.48, "log base, fitted": -0.22,
        "log base, loosely": 0.16, "log cell": 1.63, "log cell, fitted": 0.04, "log cell, loosely": -0.68,
        "log misfit": -0.52, "log morphs": 0.52, "log morphs, fitted": -0.41, "log rule": -0.17,
        "log sites": -0.39, "log sites, fitted": 0.25, "misfit": 0.05, "morphs": 0.08, "morphs, fitted": -0.1,
        "only fitted": -0.87, "pairs": -0.16, "place": -0.15, "quirk": 0.03, "quirk, fitted": -0.13,
        "replacements": 0.28, "rule": 0.26, "rule, fitted": 0.88, "shared start": -0.56, "shared stem": 0.14,
        "sites": -0.09, "sites, fitted": 0.71, "skeleton": -1.56, "triples": 0.17, "unchanged": 0.02,
        "voicing": 0.39, "vowels": -0.23,
    },
    "sparse": {
        "base": -1.11, "base, fitted": 0.54, "base, if few": -0.78, "base, loosely": 0.27,
        "base, loosely, fitted": 1.42, "base: hits": -0.92, "base: nearest": 2.0, "distance": -0.74,
        "expected": 1.57, "growth": -0.26, "homophone": -0.43, "log base": 1.07, "log base, fitted": 0.58,
        "log base, loosely": 0.19, "log misfit": 1.61, "log morphs": 0.6, "log morphs, fitted": -0.31,
        "log proportion": 0.44, "log proportion, fitted": -0.03, "log rule": 0.08, "log sites": -0.41,
        "log sites, fitted": 0.22, "misfit": -0.76, "morphs": 0.06, "morphs, fitted": -0.03,
        "neighbour": -0.99, "neighbour, fitted": -0.95, "only fitted": -0.64, "pairs": -0.38, "place": 0.21,
        "proportion": -0.73, "proportion, fitted": -0.31, "proportion, if few": 0.27, "quirk": 1.26,
        "quirk, fitted": -0.23, "replacements": 0.15, "rule": -0.09, "rule, fitted": -0.44,
        "shared start": -0.21, "shared stem": 0.59, "sites": 0.58, "sites, fitted": 0.39, "skeleton": -1.25,
        "triples": -0.17, "unchanged": -0.17, "unexpected": -0.15, "voicing": 0.29, "vowels": 0.36,
    },
    "sure": {
        "base": -0.32, "base, fitted": 0.3, "base, loosely": 0.01, "base, loosely, fitted": 0.02,
        "base: hits": -0.24, "base: nearest": 0.54, "cell": 0.4, "cell, fitted": 0.11, "cell, loosely": 0.02,
        "cell, loosely, fitted": -0.01, "cell: hits": 1.42, "cell: nearest": -0.4, "growth": 0.02,
        "homophone": -0.87, "log base": 1.17, "log base, fitted": 0.52, "log base, loosely": -0.56,
        "log cell": -0.06, "log cell, fitted": 0.18, "log cell, loosely": 0.42, "log misfit": 0.55,
        "misfit": -0.3, "only fitted": -0.83, "pairs": 0.23, "place": -1.58, "shared start": -0.54,
        "shared stem": 0.92, "skeleton": -0.76, "triples": -0.31, "unchanged": -0.22, "voicing": -0.65,
        "vowels": -0.85,
    },
    "unheard": {
        "distance": -0.73, "expected": 3.76, "growth": 0.42, "homophone": -1.19, "log misfit": 0.86,
        "log morphs": 0.61, "log morphs, fitted": -0.6, "log proportion": 0.94,
        "log proportion, fitted": 0.08, "misfit": -0.54, "morphs": 0.8, "morphs, fitted": 0.24,
        "neighbour": -1.02, "neighbour, fitted": -0.72, "only fitted": 0.77, "pairs": -0.85, "place": 0.51,
        "proportion": -0.32, "proportion, fitted": 0.51, "proportion, if few": 0.19, "quirk": 1.76,
        "quirk, fitted": 0.44, "shared start": 0.07, "shared stem": -0.29, "skeleton": -1.3, "splice": -0.02,
        "splice, fitted": 1.29, "triples": -0.47, "unchanged": 0.61, "unexpected": -0.21, "voicing": 0.78,
    },
}
COVERAGE: dict[str, dict[str, float]] = {
    "baseless": {
        "always": 0.7, "base: nearest": 0.86, "best share": 0.87, "expected": -0.78, "log base, fitted": 0.01,
        "log cell, fitted": 0.3, "log morphs, fitted": 0.04, "log proportion, fitted": 0.22, "rule": 1.03,
        "triples": 0.22,
    },
    "plenty": {
        "always": 0.04, "base: nearest": 2.21, "best share": 0.96, "log base, fitted": 0.14,
        "log cell, fitted": -0.49, "log morphs, fitted": -0.13, "rule": 0.81, "triples": -0.29,
    },
    "sparse": {
        "always": -0.74, "base: nearest": 0.23, "best share": 1.66, "expected": 1.55,
        "log base, fitted": 0.23, "log morphs, fitted": 0.14, "log proportion, fitted": -0.05, "rule": -0.04,
        "triples": -0.42,
    },
    "sure": {
        "always": 0.72, "base: nearest": 1.3, "best share": 1.69, "log base, fitted": 0.38,
        "log cell, fitted": -0.08, "triples": -0.34,
    },
    "unheard": {
        "always": -3.72, "best share": 1.15, "expected": 3.94, "log morphs, fitted": -0.08,
        "log proportion, fitted": 0.58, "triples": -0.48,
    },
}
# fmt: on
