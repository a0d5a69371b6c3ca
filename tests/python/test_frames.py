import warnings
from datetime import date, datetime, timedelta
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

import schedbound


def outcome(jobs, **options):
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        try:
            fields = schedbound.solve(jobs, params={"effort": 0}, **options).to_dict()
        except schedbound.InputError as error:
            return str(error).split(": ", 1)[1]
    for cells in (piece.get("columns", {}) for piece in fields["schedule"] or []):
        if cells.get("w"):  # an ignored column is text, in which pandas writes 4 as 4.0
            cells["w"] = float(cells["w"])
    return {**fields, "instance": 0, "seconds": 0}, [str(w.message).split(": ")[1:] for w in heard]


def test_a_frame_means_what_its_csv_means():
    chance = np.random.default_rng(1)
    kinds = [
        lambda n: chance.integers(0, 50, n),
        lambda n: chance.integers(1, 9, n).astype(np.uint8),
        lambda n: chance.integers(1, 9999, n) / 1000,
        lambda n: chance.random(n) * 10.0 ** chance.integers(-9, 9),
        lambda n: (chance.integers(1, 99, n) / 10).astype(np.float32),
        lambda n: pd.array([None, *chance.integers(1, 9, n - 1)], "Int64"),
        lambda n: pd.Categorical(chance.integers(1, 4, n)),
        lambda n: [Decimal(int(k)) / 4 for k in chance.integers(1, 99, n)],
        lambda n: chance.integers(-1, 20, n),
    ]
    ids = [lambda n: np.arange(n) * 3, lambda n: [f'a,"ü"\n{k}' for k in range(n)]]
    ids += [lambda n: chance.integers(1, 30, n)]
    solved = 0
    for _ in range(250):
        n = int(chance.integers(2, 7))
        titles = ["p", *chance.choice(["r", "w", "due"], chance.integers(4), False)]
        frame = pd.DataFrame({title: kinds[chance.integers(len(kinds))](n) for title in titles})
        frame.insert(0, "job", ids[chance.integers(len(ids))](n))
        frame = frame.assign(Remark=chance.choice(["", " x", "1,5"], n)) if n % 2 else frame
        frame.to_csv("jobs.csv", index=False)
        options = [{}, {"machines": 2}, {"empty": "skip"}, {"ignore": "w"}][chance.integers(4)]
        expected = outcome("jobs.csv", **options)
        assert outcome(frame, **options) == expected, frame
        solved += not isinstance(expected, str)
    assert solved > 100


def test_every_digit_arrives():
    chance = np.random.default_rng(2)
    due = np.concatenate([chance.random(300) * 10.0 ** chance.integers(-20, 17, 300), [1.234, 0]])
    frame = pd.DataFrame({"p": 1, "due": due})
    for options in ({}, {"decimal": "comma"}):
        plan = schedbound.solve(frame, problem="single", **options).schedule
        assert plan.due.tolist() == due[plan.job.astype(int) - 1].tolist()


def test_text_cannot_change_the_decimal_mark_of_floats():
    frame = pd.DataFrame({"p": [1.234], "w": ["2,5"]})
    assert schedbound.solve(frame, decimal="comma").objective == pytest.approx(3.085)
    with pytest.raises(schedbound.InputError, match="2,5"):
        schedbound.solve(frame)


@pytest.mark.parametrize("name", ["#1", "# x", "% y", "// z", "sep=;", "---", "=1+1", "{", "a|b;c"])
def test_no_row_is_taken_for_a_comment(name):
    for names in ([name, "b"], ["b", name]):
        plan = schedbound.solve(pd.DataFrame({"job": names, "p": [1, 2]})).schedule
        assert plan.job.tolist() == names


def test_an_empty_row_is_not_lost():
    with pytest.raises(schedbound.InputError, match=r"DataFrame, row 1: .* is empty"):
        schedbound.solve(pd.DataFrame({"p": [1, np.nan, 2]}))


def test_the_index_gives_ids_if_it_has_a_name_or_texts():
    frame = pd.DataFrame({"p": [2, 1]}, index=[7, 9])
    assert schedbound.solve(frame).schedule.job.tolist() == ["2", "1"]
    assert schedbound.solve(frame.rename_axis("job")).schedule.job.tolist() == ["9", "7"]
    assert schedbound.solve(frame.set_axis(["x", "y"])).schedule.job.tolist() == ["y", "x"]
    long = pd.DataFrame({"job": ["a", "a"], "machine": ["saw", "mill"], "p": [3, 2]})
    assert schedbound.solve(long.set_index(["job", "machine"])).schedule.machine[0] == "mill"


def test_columns_without_titles_and_cells_with_lists():
    assert schedbound.solve(pd.DataFrame([[3, 1], [1, 2]]), columns=["p", "w"]).objective == 6
    assert schedbound.solve(pd.DataFrame({"x": [3]}), columns={"p": "x"}).objective == 3
    frame = pd.DataFrame({"p": [3, 1], "machines": [["saw", "mill"], ["saw"]]})
    assert schedbound.solve(frame).objective == 4


def test_a_message_names_the_row_by_its_label():
    frame = pd.DataFrame({"job": ["a\nb", "c", "d"], "p": [1, 2, -3]}, index=[10, 20, 30])
    with pytest.raises(schedbound.InputError, match=r"^DataFrame, row 30: "):
        schedbound.solve(frame)
    for empty in (pd.DataFrame(), frame.iloc[:0]):
        with pytest.raises(schedbound.InputError, match=r"^DataFrame: "):
            schedbound.solve(empty)


@pytest.mark.parametrize("zone", [None, "UTC", "Europe/Berlin", "America/St_Johns"])
@pytest.mark.parametrize("as_objects", [False, True])
def test_dates_in_and_out(zone, as_objects):
    # Berlin's clocks go forward during the first job.
    release = pd.to_datetime(["2025-03-30 01:00", "2025-03-30 09:00"]).tz_localize(zone)
    length = pd.to_timedelta([90, 0.125], "min")
    frame = pd.DataFrame({"job": ["a", "b"], "r": release, "p": length})
    frame["due"] = [release[0] + timedelta(hours=1), pd.NaT]
    result = schedbound.solve(frame.astype(object) if as_objects else frame, empty="default")
    assert (result.objective, result.time_unit, result.time_origin) == (1800, "s", release[0])
    plan = result.schedule
    assert plan.start_date.tolist() == release.tolist()
    assert plan.end_date.tolist() == (release + length).tolist()
    assert plan.due_date.isna().tolist() == [False, True]
    assert as_objects or str(plan.end_date.dt.tz) == str(zone)


def test_numbers_beside_dates_need_their_unit():
    frame = pd.DataFrame({"p": [30], "due": [date(2025, 3, 14)]})
    options = {"time_origin": datetime(2025, 3, 14), "due_day": "end"}
    assert schedbound.solve(frame, time_unit="h", **options).objective == 6
    with pytest.raises(schedbound.InputError, match="--time-unit"):
        schedbound.solve(pd.DataFrame({"p": [2], "r": pd.to_datetime(["2025-03-14 08:00"])}))


def test_nanoseconds_and_far_years():
    for text, length in [("2025-01-01 00:00:00.000000001", "2 ns"), ("2500-01-01 08:00", "2 h")]:
        frame = pd.DataFrame({"r": [pd.Timestamp(text)], "p": [length]})
        assert schedbound.solve(frame).schedule.start_date[0] == pd.Timestamp(text)
