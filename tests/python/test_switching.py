"""`switching` and `isolation` as keywords, and plans that build."""

import pytest

import gridharden

BOTH = {"switching": True, "isolation": "switches"}
# The keywords, and the worst case with nothing built and with the generator.
CASES = [
    ({}, 400, 280),
    ({"switching": True}, 200, 80),
    ({"isolation": "switches"}, 400, 280),
    (BOTH, 200, 100),
]


@pytest.mark.parametrize(("keywords", "bare", "built"), CASES)
def test_every_command_takes_the_keywords(tied, keywords, bare, built):
    study = tied()
    best = gridharden.solve(study, budget=1, **keywords)
    assert (best.objective, best.plan.built) == (pytest.approx(built), ["G"])
    found = [
        gridharden.assess(study, **keywords).objective,
        gridharden.assess(study, plan=best, **keywords).objective,
        gridharden.rank(study, **keywords).items[0].shed,
        gridharden.assess(study, plan=best, damage="sa", **keywords).objective,
        *gridharden.sweep(study, budget=[0, 1], **keywords).to_frame()["objective"],
        *gridharden.programme(study, budget=[0, 1], **keywords).to_frame()["objective"],
    ]
    assert found == pytest.approx([bare, built] * 4)


def test_a_keyword_can_also_undo_the_study(tied):
    undone = gridharden.assess(tied(**BOTH), "G", switching=False, isolation="line")
    assert (undone.objective, undone.switching) == (pytest.approx(280), None)
    with pytest.raises(gridharden.InputError, match='give "line" or "switches"'):
        gridharden.portfolio([tied()], budget=1, isolation="blocks")


def test_simulated_storms_are_answered_by_switching(tied):
    study = tied()
    lines = study.lines.assign(failure_probability=[1, 0, 0, 0])
    study = gridharden.Study.from_tables(study.buses, lines, line_failures=1, budget=0)
    drawn = [gridharden.simulate(study, **keywords) for keywords in [{}, BOTH]]
    assert [own.without_plan.shed.mean.value for own in drawn] == pytest.approx([400, 200])


def test_a_portfolio_saves_its_curves_apart_for_each_override(tied, tmp_path):
    def run(study, **keywords):
        return gridharden.portfolio([study], budget=1, out=tmp_path, **keywords)

    for keywords, _, built in CASES:
        result = run(tied(), **keywords)
        assert (result.status, result.points_reused) == ("optimal", 0)
        assert (result.objective, result.feeders[0].plan.built) == (pytest.approx(built), ["G"])
        assert (tmp_path / result.feeders[0].report).exists()
    same = run(tied(**BOTH))
    assert (same.points_solved, same.feeders[0].plan.built) == (0, ["G"])
