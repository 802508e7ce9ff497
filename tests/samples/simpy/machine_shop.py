"""samples/machine_shop.sim in SimPy. Arguments are NAME=VALUE."""
import random

import simpy

from support import Process, observe, param, report_observations

lathes = int(param('lathes', 6))
turning, between_faults = param('turning', 12), param('between_faults', 400)
repairing, sharpening = param('repairing', 35), param('sharpening', 20)
setting_up, minutes = param('setting_up', 3), param('minutes', 40320)
is_random, logs = param('is_random', 1), param('logs', 0)
is_down = [False] * (lathes + 1)


def about(mean: float) -> float:
    return random.expovariate(1 / mean) if is_random else mean


def lathe(env: simpy.Environment, number: int, fitter: simpy.PreemptiveResource) -> Process:
    while True:
        began, left = env.now, about(turning)
        while left > 0:
            resumed = env.now
            try:
                yield env.timeout(left)
                left = 0
            except simpy.Interrupt:
                left -= env.now - resumed
                is_down[number], failed = True, env.now
                if logs:
                    print(f'{env.now:.3f} lathe {number} fails with {left:.3f} to go')
                with fitter.request(priority=0) as turn:
                    yield turn
                    waited = env.now - failed
                    yield env.timeout(about(repairing))
                observe('wait for the fitter', waited)
                is_down[number] = False
        if logs:
            print(f'{env.now:.3f} lathe {number} finishes a shaft')
        observe('shaft time', env.now - began)


def wear(env: simpy.Environment, number: int, victim: simpy.Process) -> Process:
    while True:
        yield env.timeout(about(between_faults))
        if not is_down[number]:
            victim.interrupt()


def tool_room(env: simpy.Environment, fitter: simpy.PreemptiveResource) -> Process:
    while True:
        left = about(sharpening)
        while left > 0:
            with fitter.request(priority=1) as turn:
                yield turn
                resumed = env.now
                try:
                    yield env.timeout(left)
                    left = 0
                except simpy.Interrupt:
                    left -= env.now - resumed
        if logs:
            print(f'{env.now:.3f} a tool is sharp')


def opening(env: simpy.Environment) -> Process:
    fitter = simpy.PreemptiveResource(env, 1)
    env.process(tool_room(env, fitter))
    for number in range(1, lathes + 1):
        yield env.timeout(setting_up)
        env.process(wear(env, number, env.process(lathe(env, number, fitter))))


env = simpy.Environment()
env.process(opening(env))
env.run(minutes)
report_observations()
