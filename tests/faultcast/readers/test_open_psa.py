"""Fault trees in Open-PSA XML, through the command."""

import json
from math import exp

import pytest

A, B, C = (f'<basic-event name="{name}"/>' for name in "abc")
TIME = "<system-mission-time/>"


def number(value):
    return f'<float value="{value}"/>'


def document(formula=A, a='<float value="0.1"/>', more=""):
    events = {"a": a, "b": number(0.2), "c": number(0.3)}
    data = "".join(
        f'<define-basic-event name="{k}">{v}</define-basic-event>' for k, v in events.items()
    )
    return (
        '<?xml version="1.0"?><!-- <testsuite> --><opsa-mef><define-fault-tree name="t">'
        f'<define-gate name="top"><label>Outage</label>{formula}</define-gate>'
        f"</define-fault-tree><model-data>{data}{more}</model-data></opsa-mef>"
    )


@pytest.fixture
def top(run):
    def probability(text, *arguments):
        done = run("model", "fault-tree", "-", *arguments, "--format", "json", stdin=text)
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout)["result"]["probability"]

    return probability


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (A, 0.1),
        (f"<and>{A}<or>{B}{C}</or></and>", 0.044),
        (f"<not>{A}</not>", 0.9),
        (f"<nand>{A}{B}</nand>", 0.98),
        (f"<nor>{A}{B}</nor>", 0.72),
        (f"<xor>{A}{B}</xor>", 0.26),
        (f"<iff>{A}{B}</iff>", 0.74),
        (f"<imply>{A}{B}</imply>", 0.92),
        (f'<atleast min="2">{A}{B}{C}</atleast>', 0.098),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', 0.49),
        (f'<cardinality min="0" max="3">{A}{B}{C}</cardinality>', 1),
        (f'<and>{A}<constant value="true"/></and>', 0.1),
        (f'<and>{A}<house-event name="on"/><not><event name="unset"/></not></and>', 0.1),
    ],
)
def test_each_connective_has_its_probability(top, formula, expected):
    houses = (
        '<define-house-event name="on"><constant value="true"/></define-house-event>'
        '<define-house-event name="unset"/>'
    )
    assert top(document(formula, more=houses)) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (f'<exponential><parameter name="rate"/>{TIME}</exponential>', 1 - exp(-1)),
        (f'<exponential><parameter name="rate"/>{number(200)}</exponential>', 1 - exp(-2)),
        (f"<Weibull>{number(40)}{number(2)}{number(20)}{TIME}</Weibull>", 1 - exp(-4)),
        (f"<Weibull>{number(40)}{number(2)}{number(20)}{number(40)}</Weibull>", 1 - exp(-0.25)),
        (f"<sub>{number(1)}<mul>{number(0.5)}{number(0.5)}</mul>{number(0.05)}</sub>", 0.7),
    ],
)
def test_each_expression_has_its_probability(top, expression, expected):
    rate = f'<define-parameter name="rate" unit="hours-1">{number(0.01)}</define-parameter>'
    assert top(document(a=expression, more=rate), "--set", "time=100") == pytest.approx(expected)


def test_a_model_may_be_split_over_files(folder, top):
    data = (
        f'<model-data><define-basic-event name="d">{number(0.4)}</define-basic-event></model-data>'
    )
    folder.write({"data.xml": f"<opsa-mef>{data}</opsa-mef>"})
    assert top(document('<event name="d"/>'), "data.xml") == 0.4


def parameter(body, unit="hours"):
    more = f'<define-parameter name="p" unit="{unit}">{body}</define-parameter>'
    return document(a='<parameter name="p"/>', more=more)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            document(more='<define-CCF-group name="g"/>'),
            '<define-CCF-group name="g">: not supported',
        ),
        (document(a=f"<GLM>{number(1)}</GLM>"), '<define-basic-event name="a">: <GLM> is not supp'),
        (document(a=f"<mul><beta-deviate/>{number(1)}</mul>"), "<beta-deviate> is not supported"),
        (document(f"<pand>{A}{B}</pand>"), '<define-gate name="top">: <pand> is not supported'),
        (document(more='<define-house-event name="h" role="private"/>'), 'role="private" is not'),
        (document(f"<xor>{A}{B}{C}</xor>"), "<xor> has 3 arguments"),
        (document(more='<define-house-event name="a"/>'), "defined twice"),
        (document(f'<cardinality min="2" max="1">{A}{B}</cardinality>'), "min ≤ max"),
        (document(a=""), "has 0 values"),
        (document(a=number("0,1")), 'value="0,1" is not a number'),
        (document(a=number(2)), "events.a: must be between 0 and 1"),
        (document(a=f"<div>{number(1)}{number(0)}</div>"), "cannot be computed"),
        (document(a=f"<exponential>{number(1)}{TIME}</exponential>"), "time: missing"),
        (document('<gate name="gone"/>'), "'gone' is not a gate or an event"),
        (parameter('<parameter name="p"/>'), "defined by itself"),
        (parameter(number(0.1), "years-1"), 'unit="years-1" is not supported'),
        (document()[:-9], "damaged or cut short"),
        ('<!DOCTYPE x [<!ENTITY e "e">]><opsa-mef>&e;</opsa-mef>', "declares entities"),
    ],
    ids=lambda value: value[-25:],
)
def test_what_is_unsupported_or_wrong_is_refused_by_name(folder, run, text, message):
    folder.write({"tree.xml": text})
    done = run("model", "fault-tree", "tree.xml")
    assert done.exit_code == 2
    assert done.stderr.startswith("faultcast: error: tree.xml: ")
    assert message in done.stderr
