"""The figures of Han, Zou, Yu and Zhao (CIKM 2017), from their Tables 2 to 5."""

ACCURACY = {
    "DBpedia": {
        "transe": (0.59, 0.85, 0.70),
        "cooccur": (0.49, 0.76, 0.59),
        "tfidf": (0.37, 0.64, 0.47),
        "dpbf": (0.46, 0.21, 0.29),
        "sumg": (0.31, 0.22, 0.23),
    },
    "Freebase": {
        "transe": (0.62, 0.65, 0.63),
        "cooccur": (0.32, 0.55, 0.40),
        "tfidf": (0.26, 0.52, 0.35),
        "dpbf": (0.55, 0.28, 0.37),
        "sumg": (0.24, 0.19, 0.21),
    },
}
"""Recall, precision and F."""

STATES = {
    "DBpedia": {
        "naive": (566.9, 2374.7, 8973.0, 15243.2),
        "km": (176.4, 524.2, 942.6, 1737.0),
        "greedy": (214.4, 620.9, 1062.9, 2098.3),
    },
    "Freebase": {
        "naive": (847.8, 3730.5, 13371.4, 21689.9),
        "km": (276.5, 867.0, 1535.6, 2318.2),
        "greedy": (284.9, 1175.2, 2376.1, 3709.2),
    },
}
"""At k = 5, 10, 15 and 20."""

STEPS_MS = {"DBpedia": (523.6, 83.5, 11.4, 27.6, 29.1, 34.7), "Freebase": (867.0, 64.2, 10.9, 35.1, 78.5, 26.7)}
OVERALL_MS = {"DBpedia": 734.9, "Freebase": 1103.2}
