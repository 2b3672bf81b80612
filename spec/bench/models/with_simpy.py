"""One measurement of SimPy: python3 with_simpy.py model size... SimPy keeps no statistics, so a sum stands in."""

import json
import math
import sys
import time
from random import expovariate, lognormvariate

import simpy

env = simpy.Environment()
done = 0
waited = 0.0


def hold(processes, events):
    def loop():
        global done
        while True:
            yield env.timeout(expovariate(1))
            done += 1

    for _ in range(processes):
        env.process(loop())
    env.run(until=events / processes)


def mm1(customers):
    server = simpy.Resource(env)

    def customer():
        global done, waited
        arrived = env.now
        with server.request() as request:
            yield request
            waited += env.now - arrived
            yield env.timeout(expovariate(1 / 0.9))
        done += 1

    def source():
        for _ in range(customers):
            yield env.timeout(expovariate(1))
            env.process(customer())

    env.process(source())
    env.run()


def store(customers):
    line = simpy.Store(env)

    def server():
        global done, waited
        while True:
            arrived = yield line.get()
            waited += env.now - arrived
            yield env.timeout(expovariate(1 / 0.9))
            done += 1

    def source():
        for _ in range(customers):
            yield env.timeout(expovariate(1))
            yield line.put(env.now)

    env.process(server())
    env.process(source())
    env.run()


def call_centre(replications):
    """samples/call-centre.ts. Its unit of work is a replication, and its cost is in microseconds."""
    global done, scale
    scale = 1e6
    sigma = math.sqrt(math.log1p(0.75**2))
    mu = math.log(4) - sigma**2 / 2

    def caller(env, agents, counts):
        talk, patience, dialled = lognormvariate(mu, sigma), expovariate(1 / 3), env.now
        counts["calls"] += 1
        with agents.request() as request:
            if request not in (yield request | env.timeout(patience)):
                counts["hung up"] += 1
                return
            counts["waited"] += env.now - dialled
            counts["prompt"] += env.now - dialled <= 1 / 3
            yield env.timeout(talk)

    def source(env, agents, counts):
        for hour, calls in enumerate([70, 130, 190, 210, 170, 140, 160, 180, 130, 80]):
            at = 60 * hour + expovariate(calls / 60)
            while at < 60 * (hour + 1):
                yield env.timeout(at - env.now)
                env.process(caller(env, agents, counts))
                at += expovariate(calls / 60)

    for _ in range(replications):
        day = simpy.Environment()
        day.process(source(day, simpy.Resource(day, 13), dict.fromkeys(["calls", "hung up", "waited", "prompt"], 0)))
        day.run()
        done += 1


scale = 1e9
start = time.perf_counter()
globals()[sys.argv[1]](*(int(size) for size in sys.argv[2:]))
print(json.dumps({"cost": (time.perf_counter() - start) * scale / done, "work": done}))
