from itertools import combinations, permutations

import numpy as np
import pytest

CURRENT = """# DATA TYPE: toi
# NUMBER ALTERNATIVES: 4
# NUMBER VOTERS: 9
# ALTERNATIVE NAME 1: Ash
# ALTERNATIVE NAME 2: Birch, silver
# ALTERNATIVE NAME 3: Cedar
# ALTERNATIVE NAME 4: Elm
4: 3,{1,2},4
3: 4, 1
2: {2,4},3
"""
LEGACY = "4\n1,Ash\n2,Birch, silver\n3,Cedar\n4,Elm\n9,9,3\n4,3,{1,2},4\n3,4,1\n2,{2,4},3\n"
PLACES = [(4, {2: 0, 0: 1, 1: 1, 3: 2}), (3, {3: 0, 0: 1}), (2, {1: 0, 3: 0, 2: 1})]


@pytest.mark.parametrize("name", ["trees.toi", "trees.txt"])
@pytest.mark.parametrize("text", [CURRENT, LEGACY, "Trees\n\n" + CURRENT.replace("\n", "\n\n")])
def test_disagreements_are_counted_ballot_by_ballot(read, text, name):
    ballots = read(text, name)
    assert ballots.names == ("Ash", "Birch, silver", "Cedar", "Elm")
    for order in permutations(range(4)):
        expected = sum(
            count
            for count, place in PLACES
            for a, b in combinations(order, 2)
            if a in place and b in place and place[b] < place[a]
        )
        details = ballots.details(np.array(order))
        assert (details["disagreements"], details["voters"]) == (expected, 9)


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (CURRENT[: CURRENT.index("2: {")], 9, "announces 9 voters, but the ballots add up to 7"),
        (LEGACY[: LEGACY.index("2,{")], 8, "announces 9 voters"),
        (LEGACY[:9], 3, "ends within"),
        (CURRENT[: CURRENT.index("4: 3")], 7, "before its first ballot"),
        (CURRENT.replace("4, 1", "4, 5"), 9, "no alternative 5"),
        (CURRENT.replace("4, 1", "4, 4"), 9, "twice"),
        (CURRENT.replace("4, 1", "4 1"), 9, "expected a ballot"),
        (CURRENT.replace("{2,4}", "{2,4"), 10, "expected a ballot"),
        (CURRENT.replace("toi", "toc"), 9, "must rank all"),
        (CURRENT.replace("toi", "cat"), 1, "DATA TYPE is cat"),
        (CURRENT.replace("VES: 4", "VES: 5"), 2, "4 names for 5"),
        (CURRENT.replace("VES: 4", "VES: 1000000000"), 2, "over the limit"),
    ],
)
def test_faults_name_their_line(refused, text, line, cause):
    refused(text, line, cause, name="trees.toi")
