"""Fills numba's cache, so that no test or benchmark waits for the compiler and no two write the cache at once."""

import acterm

if __name__ == "__main__":
    # Once a simulation has loaded numba, the berth formula is compiled too.
    for method in ("simulation", "buzen"):
        scenario = acterm.load_scenario("berth-plan", {"method": method})
        acterm.fleet(scenario, "sample-calls", schedules=["8+10+10"], agvs=40, replications=2)
