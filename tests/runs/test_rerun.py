import copy
import shutil
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import reindeer_opt
from reindeer_opt import InputError, rerun
from reindeer_opt.cli.app import app

UNCOUNTED = "herd.least_uncounted_share"


def with_record(result, change):
    record = copy.deepcopy(result.run)
    change(record)
    return replace(result, run=record)


def test_a_rerun_needs_neither_the_data_nor_the_scenario(tmp_path):
    data = reindeer_opt.template(tmp_path / "data")
    (data / "s.toml").write_text("herd.least_uncounted_share = 0.5")
    first = reindeer_opt.check(data, scenario=data / "s.toml")
    reindeer_opt.save(first, tmp_path / "run")
    shutil.rmtree(data)
    answer = CliRunner().invoke(app, ["rerun", str(tmp_path / "run"), "--format", "json"])
    assert (answer.exit_code, answer.stdout) == (0, first.to_json() + "\n")
    assert first.rows["observed_reindeer"][0] == 2 * 5280


def test_statuses_are_kept():
    first = reindeer_opt.parameter_table(wastage="constant", parameters={"limits.max_herd": 9})
    again = rerun(first)
    assert again.to_json() == first.to_json()
    statuses = again.run["parameter_status"]
    assert (statuses["wastage.summer_at_0"], statuses["limits.max_herd"]) == ("published", "user")


def test_a_parameter_newer_than_the_record_takes_its_default(result):
    def age(record):
        del record["parameters"]["economy.subsidy"], record["parameter_status"]["economy.subsidy"]
        record["versions"]["reindeer_opt"] = "0.0.1"

    again = rerun(with_record(result, age))
    assert again.run == result.run
    assert any(note.subject == "release" and "0.0.1" in note for note in again.notes)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda record: record.update(command="template"), "writes no page"),
        (lambda record: record.update(command="os.system"), "Unknown command"),
        (lambda record: record["arguments"].update(colour="red"), "cannot pass: colour"),
        (lambda record: record["arguments"].update(scenario="a.toml"), "cannot pass: scenario"),
        (lambda record: record.update(command="related.run"), "is damaged"),
        (lambda record: record["inputs"][0].pop("counts"), "are damaged"),
        (lambda record: record["inputs"][0].update(lichen_pasture_ha=-1), "must be above 0"),
        (lambda record: record["parameters"].update({UNCOUNTED: 9}), "outside its range"),
    ],
)
def test_a_record_that_cannot_be_followed_is_refused(result, change, cause):
    with pytest.raises(InputError, match=cause):
        rerun(with_record(result, change))
