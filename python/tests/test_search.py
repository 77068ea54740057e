import json
import os
import re
import signal
import subprocess
import sys
import threading
import time
import typing
from datetime import timedelta
from pathlib import Path

import pandas
import pytest

import muc
from muc import _keywords

PROGRAM = Path(sys.executable).parent / "muc"
pytestmark = pytest.mark.filterwarnings("ignore::muc.Note")


def program(*arguments):
    return subprocess.run([PROGRAM, *arguments], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(
    ("command", "keywords", "not_keywords"),
    [
        ("solve", _keywords.Solve, {"json"}),
        ("check", _keywords.Check, {"json"}),
        ("bench", _keywords.Experiment, {"json"}),
        ("describe", _keywords.Problem, set()),
        ("export", _keywords.Export, {"output"}),
    ],
)
def test_keywords_are_the_flags(command, keywords, not_keywords):
    flags = re.findall(r"^  (?:-\w,|   ) --([\w-]+)", program(command, "--help").stdout, re.MULTILINE)
    assert {flag.replace("-", "_") for flag in flags} - {"help"} - not_keywords == set(keywords.__annotations__)


def test_every_choice_in_the_types_is_one_of_the_programs():
    for keyword, hint in typing.get_type_hints(_keywords.Solve).items():
        words = [of for part in typing.get_args(hint) for of in typing.get_args(part) if isinstance(of, str)]
        if words and keyword != "survive":
            with pytest.raises(muc.InputError, match=f"possible values: {', '.join(words)}]"):
                muc.solve("nordic", **{keyword: "?"})


def test_the_wheel_brings_the_program_and_both_agree():
    flags = ["solve", "iberia", "-a", "muc", "--survive", "nodes,groups", "--max-usage", "80", "--json"]
    printed = json.loads(program(*flags).stdout)
    plan = muc.solve(muc.Network.open("iberia"), algorithm="muc", survive=["nodes", "groups"], max_usage=80)
    assert all(plan.to_dict()[field] == printed[field] for field in ("cost", "lower_bound", "rules", "statistics"))
    refused = program("solve", "nordic", "--forbid", "nowhere")
    with pytest.raises(muc.InputError) as refusal:
        muc.solve("nordic", forbid="nowhere")
    assert (refused.returncode, refused.stderr) == (2, f"error: {refusal.value}\n")
    assert muc.__version__ in program("--version").stdout


def test_records_have_the_fields_that_their_types_say():
    network = muc.Network.open("nordic-day")
    plan = muc.solve(network, algorithm="muc")
    tuned = muc.route("europe", tune=True, algorithm="muc")
    routed = muc.route(network, start=plan, scale_demands=2)
    for kind, records in [
        (muc.Node, network.nodes),
        (muc.Link, network.links),
        (muc.Demand, network.demands),
        (muc.Traffic, network.traffic),
        (muc.InstalledLink, plan.links),
        (muc.Flow, plan.flows),
        (muc.Order, plan.orders),
        (muc.Failure, plan.failures + routed.failures),
        (muc.Period, plan.periods),
        (muc.MetricChange, tuned.metric_changes),
        (muc.Step, plan.steps + tuned.steps),
    ]:
        assert set(pandas.DataFrame(records).columns) == set(kind.__annotations__), kind
    assert sum(link["cost"] for link in plan.links) == pytest.approx(plan.cost)
    assert "<svg" in plan._repr_html_() and "bound" in plan._repr_html_()


def test_keywords_are_refused_as_python_would():
    with pytest.raises(TypeError, match="the nearest is `time_limit`"):
        muc.solve("nordic", timelimit=1)
    with pytest.raises(ValueError, match="above zero"):
        muc.solve("nordic", time_limit=-1)
    with pytest.raises(muc.WriteError, match="folder does not exist"):
        muc.solve("usa", output="nowhere/plan.txt", progress=pytest.fail)
    with pytest.raises(muc.Infeasible, match="no design exists"):
        muc.solve("iberia", max_delay=7)
    with pytest.warns(muc.Note, match="--seed has no effect"):
        muc.solve("nordic", algorithm="muc", seed=2)


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"max_usage": "most"}, "'most' for '--max-usage <PERCENT>': it must be a number of percent"),
        ({"max_usage": 200}, "from 1 to 100 percent"),
        ({"max_usage": True}, "a value is required for '--max-usage"),
        ({"threads": 0}, "'--threads <N>': 0 is not in 1..=256"),
        ({"iterations": 1.5}, "'1.5' for '--iterations"),
        ({"setup_costs": "yes"}, "'yes' for '--setup-costs'"),
        ({"seed": [1, 2]}, "'--seed <N>' cannot be used multiple times"),
        ({"prices": ""}, "'--prices <FILE>': it must name a file"),
        ({"years": 2}, "--years needs --growth"),
        ({"gravity": 5, "demands": "day.csv"}, "--gravity cannot go with --demands"),
    ],
)
def test_a_bad_value_is_refused_by_the_name_of_its_flag(keywords, words):
    with pytest.raises(muc.InputError, match=words):
        muc.solve("nordic", **keywords)


def test_keywords_take_the_programs_spellings():
    plan = muc.solve("iberia", algorithm="WCS", survive="Node,groups", max_usage="80%")
    assert (plan.to_dict()["rules"]["survive"], plan.to_dict()["rules"]["max_usage"]) == (["nodes", "groups"], 80)


def test_keywords_take_pythons_own_values():
    plan = muc.solve(
        "nordic", forbid=("Bergen", "Oslo"), setup_costs=1, iterations=1e0, time_limit=timedelta(minutes=9)
    )
    assert plan.network.model == "U-U-M-Y-C-A-N-N" and plan.to_networkx().edges["Oslo", "Bergen"]["load"] == 0
    with pytest.raises(muc.InputError, match="must be a number"):
        plan.what_if(muc.AddDemand("Oslo", "Bergen", float("nan")))


def test_a_callback_sees_every_step_and_can_end_the_search():
    seen = []
    plan = muc.solve("nordic", algorithm="muc", progress=seen.append)
    assert [progress.step for progress in seen if progress.step] == plan.steps

    def stop(progress):
        raise StopIteration

    def fail(progress):
        raise KeyError

    stopped = muc.solve("usa", progress=stop)
    assert (stopped.stop_reason, len(stopped.steps)) == ("interrupted", 1)
    with pytest.raises(KeyError) as raised:
        muc.solve("usa", progress=fail, output="kept.txt")
    assert raised.value.plan.cost == stopped.cost == muc.check("usa", "kept.txt").cost


def test_other_threads_run_and_ctrl_c_ends_a_search():
    # The timer's thread can send the signal only if the search has let go of the interpreter.
    threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT]).start()
    began = time.monotonic()
    with pytest.raises(KeyboardInterrupt) as raised:
        muc.solve("usa", time_limit=300)
    assert time.monotonic() - began < 100
    assert raised.value.plan is None or raised.value.plan.stop_reason == "interrupted"


def test_edits_keep_what_is_owned_and_leave_the_network_alone():
    network = muc.Network.open("nordic")
    today = muc.solve(network, algorithm="muc")
    kept = muc.solve(network, start=today, keep=True, algorithm="muc")
    link, demand = network.links[0], network.demands[0]["name"]
    edits = [
        muc.AddSite("Bodø", (14.4, 67.3)),
        muc.AddLink("Bodø", "Oslo"),
        muc.AddDemand("Bodø", "Bergen", 30),
        muc.SetModules((link["source"], link["target"]), [*link["modules"], (400, 9000)]),
        muc.SetPreinstalled(link["name"], 80),
        muc.SetSetupCost(link["name"], 5),
        muc.SetDemand((network.demands[0]["source"], network.demands[0]["target"]), 2),
        muc.ScaleDemands([demand], 2),
        muc.RemoveDemand(network.demands[1]["name"]),
    ]
    assert {type(edit) for edit in edits} == set(muc.Edit.__subclasses__())
    after, edited = kept.what_if(*edits), network.edit(*edits)
    assert (after.network.links, after.network.demands) == (edited.links, edited.demands)
    assert (edited.demands[0]["value"], len(edited.nodes) - len(network.nodes), kept.new_money) == (4, 1, 0)
    assert [order["link"] for order in after.orders if order["new_route"]] == ["Bodø-Oslo"]
    assert not any(order["given_up"] for order in after.orders)
    assert muc.check(edited, after) and not muc.check(edited, after, scale_demands=2)


def test_a_plan_over_years_and_a_saved_folder():
    plan = muc.solve("nordic", years=2, growth=50, algorithm="muc")
    plan.save("year-{year}.txt")
    assert muc.check("nordic", "year-1.txt").cost == pytest.approx(sum(link["cost"] for link in plan.year(1).links))
    with pytest.raises(muc.InputError, match="the years are 1 to 2"):
        plan.year(0)
    safe = muc.solve("nordic", survivability="shared", algorithm="muc")
    safe.save("saved/")
    again = muc.solve(muc.Network.open("saved"), algorithm="wcs")
    assert (again.cost, again.network.model) == (safe.cost, safe.network.model)
    with pytest.raises(muc.WriteError, match="input file"):
        again.save("saved/links.csv")


def test_a_bench_compares_heuristics_and_a_run_is_replayed():
    network = muc.Network.open("nordic")
    results = muc.bench([network, "japan"], algorithm="muc", promising_link=["most-unused", "random"], seed=range(3))
    rows, summary = pandas.DataFrame(results.rows), pandas.DataFrame(results.summary)
    costs = rows.groupby(["network", "promising_link"], sort=False)["cost"]
    assert len(rows) == 12 and list(summary["cost_sd"]) == pytest.approx(list(costs.std()))
    plan = muc.solve(network, algorithm="muc", promising_link="random", seed=2)
    assert plan.cost == rows["cost"][5]
    plan.save("run.jsonl")
    assert len(pandas.read_json("run.jsonl", lines=True)) == len(plan.steps)
    assert muc.solve(network, replay="run.jsonl").flows == plan.flows
