"""samples/factory_line.sim in SimPy. Arguments are NAME=VALUE."""
import itertools
import random

import simpy

from support import Process, observe, param, report_observations

pressing, curing = param('pressing', 4), param('curing', 25)
moulding, fitting = param('moulding', 2.2), param('fitting', 4.5)
between_failures, repairing = param('between_failures', 180), param('repairing', 20)
oven_load, rack_size = int(param('oven_load', 6)), int(param('rack_size', 8))
minutes = param('minutes', 10080)
is_random, logs = param('is_random', 1), param('logs', 0)


def about(mean: float) -> float:
    return random.gammavariate(4, mean / 4) if is_random else mean


def supplier(env: simpy.Environment, rack: simpy.Store) -> Process:
    for number in itertools.count(1):
        yield rack.put((number, env.now))


def breakdowns(env: simpy.Environment, press: simpy.PreemptiveResource) -> Process:
    while True:
        yield env.timeout(about(between_failures))
        with press.request(priority=0) as repair:
            yield repair
            yield env.timeout(about(repairing))


def presser(env: simpy.Environment, blanks: simpy.Store, rack: simpy.Store, press: simpy.PreemptiveResource) -> Process:
    while True:
        housing = yield blanks.get()
        left = about(pressing)
        while left > 0:
            with press.request(priority=1) as turn:
                yield turn
                resumed = env.now
                try:
                    yield env.timeout(left)
                    left = 0
                except simpy.Interrupt:
                    left -= env.now - resumed
        yield rack.put(housing)


def oven(env: simpy.Environment, pressed: simpy.Store, cured: simpy.Store) -> Process:
    while True:
        load = yield env.all_of([pressed.get() for _ in range(oven_load)])
        yield env.timeout(curing)
        for housing in load.values():
            yield cured.put(housing)


def moulder(env: simpy.Environment, rubber: simpy.Store, seals: simpy.Store) -> Process:
    while True:
        seal = yield rubber.get()
        yield env.timeout(about(moulding))
        yield seals.put(seal)


def fitter(env: simpy.Environment, housings: simpy.Store, seals: simpy.Store) -> Process:
    while True:
        number, started = yield housings.get()
        first, second = (yield seals.get()), (yield seals.get())
        if logs:
            print(f'{env.now:.3f} housing {number}, seals {first[0]} and {second[0]}')
        yield env.timeout(about(fitting))
        if logs:
            print(f'{env.now:.3f} pump {number} took {env.now - started:.3f}')
        observe('lead time', env.now - started)


env = simpy.Environment()
blanks, rubber = simpy.Store(env, 1), simpy.Store(env, 1)
pressed, cured, seals = (simpy.Store(env, rack_size) for _ in range(3))
press = simpy.PreemptiveResource(env, 1)
for process in (supplier(env, blanks), supplier(env, rubber), breakdowns(env, press),
                presser(env, blanks, pressed, press), oven(env, pressed, cured), moulder(env, rubber, seals),
                fitter(env, cured, seals)):
    env.process(process)
env.run(minutes)
report_observations()
