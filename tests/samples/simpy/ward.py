"""samples/ward.sim in SimPy. Arguments are NAME=VALUE."""
import math
import random

import simpy

from support import Process, observe, param, report_observations

beds = int(param('beds', 12))
admissions = param('admissions', 2)
mean_stay = param('mean_stay', 5)
days = param('days', 36500)


def patient(env: simpy.Environment, ward: simpy.Resource) -> Process:
    observe('turned away', ward.count == beds)
    if ward.count == beds:
        return
    with ward.request() as bed:
        yield bed
        variance = math.log(1 + 0.5 ** 2)
        yield env.timeout(random.lognormvariate(math.log(mean_stay) - variance / 2, math.sqrt(variance)))


def erlang_b(servers: int, load: float) -> float:
    loss = 1.0
    for n in range(1, servers + 1):
        loss = load * loss / (n + load * loss)
    return loss


def arrivals(env: simpy.Environment, ward: simpy.Resource) -> Process:
    while True:
        yield env.timeout(random.expovariate(admissions))
        env.process(patient(env, ward))


print('Erlang B =', erlang_b(beds, admissions * mean_stay))
env = simpy.Environment()
env.process(arrivals(env, simpy.Resource(env, beds)))
env.run(days)
report_observations()
