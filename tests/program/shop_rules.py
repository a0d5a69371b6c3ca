"""The rules of `general` once more, sharing nothing with the program, and shops that mix them.

Instances are in the JSON form, with positive times, and schedules as in `solve --json`.
"""

import itertools
import math
import random
from dataclasses import dataclass, field

SLACK = 1e-7
OBJECTIVES = ["completion", "flow", "tardiness", "late-jobs", "max-tardiness", "makespan"]


@dataclass
class Machine:
    id: str
    speed: float = 1
    closed: list = field(default_factory=list)

    def open_time(self, start, end):
        return end - start - sum(max(0, min(end, b) - max(start, a)) for a, b in self.closed)


class Shop:
    def __init__(self, instance):
        listed = instance.get("machines", 1)
        listed = [str(k + 1) for k in range(listed)] if isinstance(listed, int) else listed
        self.machines = [Machine(m) if isinstance(m, str) else Machine(**m) for m in listed]
        self.jobs = {job.get("id", str(k + 1)): job for k, job in enumerate(instance["jobs"])}
        rows = instance.get("setups", [])
        self.setups = {(row.get("machine"), row["from"], row["to"]): row["time"] for row in rows}
        self.orders = instance.get("orders") or [
            {**job, "jobs": [j]} for j, job in self.jobs.items()
        ]
        self.pause, self.objective = instance.get("pause", False), instance["objective"]

    def on(self, value, machine):
        if isinstance(value, list):
            return value[self.machines.index(machine)]
        return value.get(machine.id) if isinstance(value, dict) else value

    def time(self, job, machine):
        p = self.jobs[job]["p"]
        return self.on(p, machine) if isinstance(p, list | dict) else p / machine.speed

    def release(self, job, machine):
        return self.on(self.jobs[job].get("r"), machine) or 0

    def setup(self, machine, before, job):
        old, new = (j and self.jobs[j].get("family", j) for j in (before, job))
        own = 0 if old == new else self.jobs[job].get("setup", 0)
        return self.setups.get((machine.id, old, new), self.setups.get((None, old, new), own))

    def cost(self, ends):
        costs = []
        for order in self.orders:
            end, weight = max(ends[j] for j in order["jobs"]), order.get("w", 1)
            late = max(0, end - order.get("due", math.inf))
            first = min(
                self.release(j, m) for j in order["jobs"] for m in self.machines if self.time(j, m)
            )
            each = [
                weight * end,
                weight * (end - first),
                weight * late,
                weight * (late > SLACK),
                late,
                max(ends.values()),
            ]
            costs.append(each[OBJECTIVES.index(self.objective)])
        return max(costs) if self.objective in ("max-tardiness", "makespan") else sum(costs)

    def judge(self, schedule):
        """The cost, or None if the schedule breaks a rule."""
        pieces = {}
        for piece in sorted(schedule, key=lambda piece: piece["start"]):
            pieces.setdefault(piece["job"], []).append(piece)
        if pieces.keys() != self.jobs.keys():
            return None
        ends = {job: own[-1]["end"] for job, own in pieces.items()}
        last = {}
        for job, own in pieces.items():
            [machine] = (m for m in self.machines if m.id == own[0]["machine"])
            data, before, time = self.jobs[job], last.get(machine.id), self.time(job, machine)
            start, free = own[0]["start"], ends.get(before, 0)
            if not time or any(piece["machine"] != machine.id for piece in own):
                return None
            lengths = [
                sum(piece["end"] - piece["start"] for piece in own),
                sum(machine.open_time(piece["start"], piece["end"]) for piece in own),
                machine.open_time(start, ends[job]),
            ]
            ready = max(free, self.release(job, machine), *(ends[j] for j in data.get("after", [])))
            if (
                (len(own) > 1 and not data.get("pause", self.pause))
                or any(abs(length - time) > SLACK for length in lengths)
                or any(b["start"] < a["end"] - SLACK for a, b in itertools.pairwise(own))
                or start < ready - SLACK
                or machine.open_time(free, start) < self.setup(machine, before, job) - SLACK
                or ends[job] > data.get("deadline", math.inf) + SLACK
            ):
                return None
            last[machine.id] = job
        return self.cost(ends)


def random_shop(seed):
    """It has a predecessor, and each other feature by chance. A third have decimal times."""
    draw = random.Random(seed)
    unit = 10 if seed % 3 == 0 else 1

    def time(low, high):
        return draw.randint(low, high) / unit

    def maybe(share, **fields):
        return fields if draw.random() < share else {}

    def closed():
        edges = sorted(draw.sample(range(60), 2 * draw.randint(1, 5)))
        return [[a / unit, b / unit] for a, b in zip(edges[::2], edges[1::2], strict=True)]

    names = ["saw", "mill", "drill"][: draw.randint(1, 3)]
    machines = [
        {"id": m, **maybe(0.7, closed=closed()), **maybe(0.3, speed=draw.choice([0.5, 2, 3]))}
        for m in names
    ]
    ids = [f"j{k}" for k in range(draw.randint(3, 7))]
    jobs = [
        {"id": job, "p": time(1, 12), "w": draw.randint(1, 4), "due": time(5, 40)}
        | maybe(0.3, p={m: time(1, 12) for m in draw.sample(names, draw.randint(1, len(names)))})
        | maybe(0.4, r=time(0, 15))
        | maybe(0.7, family=draw.choice(["oak", "pine", "ash"]))
        | maybe(0.4, setup=time(0, 5))
        | maybe(0.3, pause=draw.random() < 0.5)
        | maybe(0.1, deadline=time(300, 400))
        | maybe(0.3 + (k == 1), after=draw.sample(ids[:k], min(k, draw.randint(1, 2))))
        for k, job in enumerate(ids)
    ]
    families = sorted({job.get("family", job["id"]) for job in jobs})
    setups = [
        {"from": old, "to": new, "time": time(0, 8)} | ({"machine": machine} if machine else {})
        for machine in (None, names[0])
        for old in (None, *families)
        for new in families
        if draw.random() < 0.25
    ]
    orders = [{"id": f"o{k}", "jobs": ids[k::2], "w": k + 1, "due": time(10, 40)} for k in range(2)]
    shop = {"name": f"shop {seed}", "objective": OBJECTIVES[seed // 3 % 6], "machines": machines}
    return (
        shop | {"jobs": jobs, "setups": setups} | maybe(0.6, pause=True) | maybe(0.3, orders=orders)
    )


def perturbed(shop, schedule, draw):
    """With one job or piece shifted, split, or moved to another machine. It may still be sound."""
    pieces = [{key: piece[key] for key in ("job", "machine", "start", "end")} for piece in schedule]
    chosen = draw.choice(pieces)
    own = [piece for piece in pieces if piece["job"] == chosen["job"]]
    change = draw.choice(["job", "job", "piece", "split", "machine"])
    if change == "split":
        middle = (chosen["start"] + chosen["end"]) / 2
        pieces.append(chosen | {"end": middle})
        chosen["start"] = middle
    elif change == "machine":
        chosen["machine"] = draw.choice(shop.machines).id
    shift = 0 if change == "machine" else draw.choice([-2, -1, -0.5, 0.5, 1, 3])
    for piece in own if change == "job" else [chosen]:
        piece["start"], piece["end"] = piece["start"] + shift, piece["end"] + shift
        for key in ("start", "end"):
            rounded = round(piece[key], 3)
            piece[key] = rounded if abs(rounded - piece[key]) < 1e-12 else piece[key]
    return pieces
