import numpy as np
import pytest
from scipy.linalg import null_space
from scipy.sparse.csgraph import shortest_path

from solver.assessment.anp import cesaro_limit, column_stochastic, network
from solver.assessment.ism import structure
from solver.assessment.judgements import GROUPS, Judgement, nearest_consistent, priorities
from solver.assessment.published import RELIABILITY
from solver.assessment.scoring import global_weights, score_turbines
from solver.assessment.settings import AssessmentSettings, Candidate
from solver.core.errors import InputError

PUBLISHED = AssessmentSettings()
GROUP_MATRIX = PUBLISHED.judgement_matrix(GROUPS, list(PUBLISHED.groups))


def test_column_means_give_both_published_priority_vectors():
    groups = priorities(GROUP_MATRIX, "column_mean")
    assert groups.weights.round(3).tolist() == [0.106, 0.355, 0.114, 0.090, 0.335]
    assert round(groups.largest_eigenvalue, 2) == 5.11
    inner = PUBLISHED.judgement_matrix(RELIABILITY, ["D21", "D22", "D23"])
    found = priorities(inner, "column_mean")
    assert found.weights.round(3).tolist() == [0.411, 0.261, 0.328]
    assert (round(found.largest_eigenvalue, 2), round(found.consistency_ratio, 3)) == (3.05, 0.046)


def test_the_eigenvector_and_its_consistency():
    found = priorities(GROUP_MATRIX, "eigenvector")
    assert found.weights.round(4).tolist() == [0.1052, 0.3599, 0.1132, 0.0887, 0.3330]
    assert found.consistency_index == pytest.approx(0.0285, abs=5e-5)
    assert found.consistency_ratio == pytest.approx(0.0255, abs=5e-5)


@pytest.mark.parametrize("seed", range(5))
def test_one_spoilt_judgement_is_found_with_its_true_value(seed):
    rng = np.random.default_rng(seed)
    weights = rng.uniform(1, 3, 6)
    matrix = weights[:, None] / weights
    assert nearest_consistent(matrix) == pytest.approx(matrix)
    row, column = sorted(rng.choice(6, 2, replace=False))
    true = matrix[row, column]
    matrix[row, column], matrix[column, row] = 3 * true, 1 / (3 * true)
    assert priorities(matrix).least_consistent == (row, column, pytest.approx(true, rel=1e-12))


def projection_on_fixed_vectors(matrix):
    shifted = matrix - np.eye(len(matrix))
    right, left = null_space(shifted, 1e-10), null_space(shifted.T, 1e-10).T
    return right @ np.linalg.solve(left @ right, left)


@pytest.mark.parametrize("seed", range(20))
def test_the_limit_is_the_spectral_projector_of_sparse_networks(seed):
    rng = np.random.default_rng(seed)
    matrix = column_stochastic(rng.random((9, 9)) * (rng.random((9, 9)) < 0.17))
    assert cesaro_limit(matrix) == pytest.approx(projection_on_fixed_vectors(matrix), abs=1e-12)


def test_the_limit_of_a_cycle_and_of_sinks():
    cycle = np.roll(np.eye(3), 1, axis=0)
    assert cesaro_limit(cycle) == pytest.approx(np.full((3, 3), 1 / 3), abs=1e-12)
    forked = column_stochastic(np.array([[0, 0, 0], [1.0, 0, 0], [3, 0, 0]]))
    assert cesaro_limit(forked)[:, 0] == pytest.approx([0, 0.25, 0.75], abs=1e-12)


def test_the_example_network_weighs_every_indicator():
    found = network(PUBLISHED)
    assert found.limit == pytest.approx(projection_on_fixed_vectors(found.weighted), abs=1e-12)
    assert found.weights.sum() == pytest.approx(1)
    assert found.weights.min() > 0


def test_without_influences_the_network_is_the_tree():
    found = network(PUBLISHED.replace(influences=()))
    assert found.weights == pytest.approx(found.tree_weights)


def test_a_judgement_for_one_criterion_changes_only_its_column():
    special = Judgement(matrix=RELIABILITY, first="D22", second="D23", value=7, criterion="D21")
    change = network(PUBLISHED.with_judgement(special)).supermatrix - network(PUBLISHED).supermatrix
    assert np.flatnonzero(np.abs(change).sum(axis=0)).tolist() == [PUBLISHED.codes.index("D21")]


def test_lost_weight_and_inconsistency_draw_warnings():
    wrong = Judgement(matrix=RELIABILITY, first="D21", second="D23", value=1 / 9)
    settings = PUBLISHED.with_judgement(wrong).replace(weights="network", inner_dependence=False)
    inconsistent, lost = global_weights(settings)[1]
    assert "D2 Reliability are inconsistent" in inconsistent
    assert "get almost no weight" in lost


@pytest.mark.parametrize("seed", range(15))
def test_reachability_levels_and_skeleton_of_random_influences(seed):
    influence = np.random.default_rng(seed).random((10, 10)) < 0.14
    found = structure(influence)
    assert (found.reachability == np.isfinite(shortest_path(influence))).all()
    assert (structure(found.skeleton).reachability == found.reachability).all()
    left = set(range(10))
    for level in found.levels:
        reach = {i: {j for j in left if found.reachability[i, j]} for i in left}
        antecedent = {i: {j for j in left if found.reachability[j, i]} for i in left}
        assert set(level) == {i for i in left if reach[i] == reach[i] & antecedent[i]}
        left -= set(level)
    assert not left
    for link in map(tuple, np.argwhere(found.skeleton)):
        fewer = found.skeleton.copy()
        fewer[link] = False
        assert not structure(fewer).reachability[link]


def test_the_winner_changes_exactly_at_each_upset():
    rng = np.random.default_rng(3)
    turbines = tuple(
        Candidate(
            name=name, scores=dict(zip(PUBLISHED.codes, rng.uniform(40, 95, 11), strict=True))
        )
        for name in "ABC"
    )
    result = score_turbines(PUBLISHED.replace(turbines=turbines), {})
    scores = np.array([turbine.scores for turbine in result.turbines])
    assert result.upsets
    for upset in result.upsets:
        for share, winner in ((0.999, result.ranked[0].name), (1.001, upset.rival)):
            moved = upset.weight + share * (upset.needed - upset.weight)
            weights = result.weights * (0.999 - moved) / (0.999 - upset.weight)
            weights[result.codes.index(upset.code)] = moved
            assert "ABC"[np.argmax(scores @ weights)] == winner


def test_renaming_keeps_scores_influences_and_judgements():
    before = PUBLISHED.replace(turbines=(Candidate(name="A", scores={"D21": 70}),))
    renamed = [each.replace(code="B") if each.code == "D21" else each for each in before.indicators]
    after = before.with_indicators(renamed)
    assert after.turbines[0].scores == {"B": 70}
    assert network(after).weights == pytest.approx(network(before).weights)


def test_a_missing_score_is_named():
    with pytest.raises(InputError, match="A has no score for D11"):
        score_turbines(PUBLISHED.replace(turbines=(Candidate(name="A"),)), {})
