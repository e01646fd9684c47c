from dataclasses import astuple

import pytest

from predictors import planning
from predictors.errors import ModelError
from predictors.planning import PastProject
from tests.predictors.testing.near import near

PROJECTS = list(map(PastProject, [5, 10, 20, 40, 80], [12, 20, 45, 80, 190], [2, 2, 4, 5, 12]))


def test_basic_cocomo_gives_effort_schedule_and_maintenance():
    result = planning.cocomo(ksloc=32, yearly_change=0.1)
    figures = (result.person_months, result.months, result.yearly_maintenance)
    assert figures == near((91.3311, 13.8987, 9.13311))


def test_drivers_go_by_word_or_by_acronym():
    drivers = {"reliability": "high", "CPLX": "very-high", "analyst-capability": "high"}
    result = planning.cocomo(ksloc=10, mode="embedded", drivers=drivers)
    assert (result.person_months, result.months) == near((57.0555, 9.11917))


@pytest.mark.parametrize(
    ("drivers", "message"),
    [
        ({"TIME": "low"}, "drivers.TIME: must be one of nominal"),
        ({"luck": "high"}, "drivers.luck: unknown"),
        ({"TOOL": "high", "tools": "low"}, "given twice"),
    ],
)
def test_a_wrong_driver_is_named(drivers, message):
    with pytest.raises(ModelError, match=message):
        planning.cocomo(ksloc=10, drivers=drivers)


def test_adapted_code_counts_by_what_is_redone():
    adapted = planning.AdaptedCode(20, design=0.1, code=0.2, integration=0.5)
    assert planning.cocomo(adapted=adapted).equivalent_ksloc == near(5)


def test_walston_felix_gives_effort_and_its_index():
    result = planning.walston_felix(ksloc=32, productivity_changes=[2, 1.5, 4], scores=[1, -1, 1])
    assert (result.person_months, result.productivity_index) == near((121.812, 0.363499))


@pytest.mark.parametrize("name", ["walston_felix", "cocomo"])
def test_past_projects_replace_the_power_laws_constants(name):
    result = getattr(planning, name)(ksloc=32, projects=PROJECTS)
    assert (result.factor, result.exponent, result.basis) == (
        near(2.21796),
        near(0.996979),
        "fitted",
    )


def test_productivity_is_regressed_on_the_index():
    past = [PastProject(s, s / (2 + x), scores=[x]) for s, x in [(4, -1), (9, 0), (30, 1)]]
    result = planning.walston_felix(ksloc=60, productivity_changes=[100], scores=[1], projects=past)
    assert result.person_months_by_index == near(20)


@pytest.mark.parametrize("count", [0, 2])
def test_a_fit_needs_more_projects_than_constants(count):
    with pytest.raises(ModelError, match="more projects"):
        planning.walston_felix(ksloc=32, projects=PROJECTS[:count])


def test_a_negative_adjustment_divides():
    result = planning.bailey_basili(ksloc=32, adjustment=-0.25)
    assert (result.unadjusted_person_months, result.person_months) == near((44.1721, 35.3377))


def test_bailey_basili_is_refitted_by_relative_error():
    result = planning.bailey_basili(ksloc=32, projects=PROJECTS)
    assert (result.overhead, result.factor, result.exponent) == near((4.64315, 1.12033, 1.16), 1e-3)


def test_scores_explain_what_size_does_not():
    past = [
        PastProject(ksloc, (3 + ksloc**1.2) * ratio, scores=[score])
        for ksloc in (5, 20, 60)
        for score, ratio in ((0, 1), (1, 1.5))
    ]
    easy, hard = (planning.bailey_basili(ksloc=30, scores=[x], projects=past) for x in (0, 1))
    assert (easy.person_months, hard.person_months / 1.5) == near((3 + 30**1.2,) * 2, 1e-3)


def test_copmo_adds_coordination_and_recovers_its_constants():
    constants = planning.CopmoConstants(2, 1.5, 1.2, 1.5)
    assert planning.copmo(ksloc=30, staff=6, constants=constants).person_months == near(64.6363)
    past = [PastProject(ksloc, 2 + 1.5 * ksloc, 1) for ksloc in (1, 2, 4)]
    past += [PastProject(20, 32 + 1.2 * staff**1.5, staff) for staff in (3, 5, 9)]
    fitted = planning.copmo(ksloc=30, staff=6, projects=past).constants
    assert astuple(fitted) == near(astuple(constants))


def test_jeffery_regresses_productivity_on_size_and_staff():
    result = planning.jeffery(ksloc=1, staff=1, projects=PROJECTS)
    figures = (result.factor, result.size_exponent, result.staff_exponent, result.productivity)
    assert figures == near((0.357526, 0.266558, 0.40595, 0.357526))


def test_putnam_finds_the_schedule_from_the_buildup():
    plan = planning.putnam(lines=100_000, technology=10_000, buildup=15)
    efforts = (plan.life_cycle_person_years, plan.development_person_years)
    assert (plan.delivery_years, *efforts, plan.peak_staff) == near(
        (1.82204, 90.7332, 35.7007, 30.2037)
    )
    assert (plan.spent, plan.staff) == near((35.7007, 30.2037))


def test_halving_putnams_schedule_takes_sixteen_times_the_effort():
    slow, fast = (planning.putnam(lines=1e5, technology=1e4, delivery_years=y) for y in (2, 1))
    assert fast.life_cycle_person_years == near(16 * slow.life_cycle_person_years)


def test_jensens_multipliers_raise_the_effort():
    plan = planning.jensen(lines=50_000, technology=6000, multipliers=[1.2], delivery_years=2)
    assert plan.life_cycle_person_years == near(25)


def test_parr_starts_with_people_on_board():
    result = planning.parr(effort=100, pace=2, offset=-3, time=1)
    assert (result.staff, result.spent, result.peak_time) == near((39.3224, 22.1516, 1.5))
