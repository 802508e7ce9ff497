"""samples/emergency.sim in SimPy. Arguments are NAME=VALUE."""
import bisect
import csv
import itertools
import random

import simpy

from support import Process, observe, param, report_observations, text_param

arrivals_file = text_param('arrivals_file', 'samples/data/emergency_arrivals.csv')
rota_file = text_param('rota_file', 'samples/data/emergency_rota.csv')
nurses = int(param('nurses', 2))
triage, treatment, patience = param('triage', 0.1), param('treatment', 0.5), param('patience', 3)
urgent_share = param('urgent_share', 0.2)
days = param('days', 365)


def column(path: str, name: str) -> list[float]:
    with open(path) as table:
        return [float(row[name]) for row in csv.DictReader(table)]


def patient(env: simpy.Environment, nurse: simpy.Resource, doctor: simpy.PriorityResource) -> Process:
    with nurse.request() as turn:
        yield turn
        yield env.timeout(random.expovariate(1 / triage))
    is_urgent = random.random() < urgent_share
    triaged = env.now
    with doctor.request(priority=0 if is_urgent else 1) as turn:
        yield turn if is_urgent else turn | env.timeout(random.expovariate(1 / patience))
        observe('left unseen', not turn.triggered)
        if turn.triggered:
            observe('urgent wait' if is_urgent else 'routine wait', env.now - triaged)
            yield env.timeout(random.expovariate(1 / treatment))


def rota(env: simpy.Environment, doctor: simpy.PriorityResource, hours: list[float], staff: list[float]) -> Process:
    """A resource cannot change its size, so a doctor who is off duty is a request that goes before all others."""
    off_duty: list[simpy.Event] = []
    for day in itertools.count():
        for hour, on_duty in zip(hours, staff):
            yield env.timeout(24 * day + hour - env.now)
            while len(off_duty) < doctor.capacity - on_duty:
                off_duty.append(doctor.request(priority=-1))
            while len(off_duty) > doctor.capacity - on_duty:
                off_duty.pop().__exit__(None, None, None)


def arrivals(env: simpy.Environment, nurse: simpy.Resource, doctor: simpy.PriorityResource) -> Process:
    hours, rates = column(arrivals_file, 'hour'), column(arrivals_file, 'patients')
    while True:
        yield env.timeout(random.expovariate(max(rates)))
        if random.random() * max(rates) < rates[bisect.bisect(hours, env.now % 24) - 1]:
            env.process(patient(env, nurse, doctor))


env = simpy.Environment()
staff = column(rota_file, 'doctors')
doctor = simpy.PriorityResource(env, int(max(staff)))
env.process(rota(env, doctor, column(rota_file, 'hour'), staff))
env.process(arrivals(env, simpy.Resource(env, nurses), doctor))
env.run(24 * days)
report_observations()
