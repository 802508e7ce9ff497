"""The models with an entity for each customer, in SimPy.

    with_simpy.py clinic PATIENTS DAYS
    with_simpy.py call_centre CALLS AGENTS LOAD TALK PATIENCE
"""
import random
import statistics
import sys
from collections.abc import Callable, Generator
from typing import Any

import simpy

Process = Generator[Any, Any, None]


def expon(mean: float) -> float:
    return random.expovariate(1 / mean)


def arrivals(env: simpy.Environment, count: int, gap: float, customer: Callable[[], Process]) -> Process:
    for _ in range(count):
        yield env.timeout(expon(gap))
        env.process(customer())


def clinic_day(patients: int) -> list[float]:
    """Gives the patients' stays."""
    env = simpy.Environment()
    desk, triage, nurse = (simpy.Resource(env, units) for units in (2, 3, 4))
    doctor = simpy.PriorityResource(env, 10)
    stays: list[float] = []

    def patient() -> Process:
        came = env.now
        with desk.request() as turn:
            yield turn
            yield env.timeout(expon(1.6))
        with triage.request() as turn:
            yield turn
            yield env.timeout(expon(2.4))
        with doctor.request(priority=0 if random.random() < 0.2 else 1) as turn:
            yield turn
            yield env.timeout(expon(8.5))
        if random.random() < 0.6:
            with nurse.request() as turn:
                yield turn
                yield env.timeout(expon(5))
        stays.append(env.now - came)

    env.process(arrivals(env, patients, 1, patient))
    env.run()
    return stays


def clinic(patients: int, days: int) -> None:
    stays = [stay for _ in range(days) for stay in clinic_day(patients)]
    print(f'served = {len(stays)}\nmean stay = {statistics.fmean(stays):g}')


def call_centre(calls: int, agents: int, load: float, talk: float, patience: float) -> None:
    env = simpy.Environment()
    centre = simpy.Resource(env, agents)
    waits: list[float] = []

    def caller() -> Process:
        came = env.now
        with centre.request() as turn:
            if turn in (yield turn | env.timeout(expon(patience))):
                waits.append(env.now - came)
                yield env.timeout(expon(talk))

    env.process(arrivals(env, calls, talk / (load * agents), caller))
    env.run()
    print(f'served = {len(waits)}\nwait mean = {statistics.fmean(waits):g}\ngave up = {calls - len(waits)}')


def main(model: str, *words: str) -> None:
    random.seed(1)
    if model == 'clinic':
        clinic(*map(int, words))
    else:
        call_centre(int(words[0]), int(words[1]), *map(float, words[2:]))


if __name__ == '__main__':
    main(*sys.argv[1:])
