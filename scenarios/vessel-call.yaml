# One vessel call on an automated berth, with everything that the exact model offers.
# The quay cranes' 105 s and 170 s are those of double-cycling studies. All other figures are illustrative.
#
#   acterm solve vessel-call --compare-cycling     the plan, and what double cycling is worth
#   acterm bottleneck vessel-call                  what holds it back in each phase
#   acterm report vessel-call -o call.html         all of it, on one page
version: 1
name: Vessel call, automated berth

workload:
  imports: 2300
  exports: 1500
  # At most 1500 boxes each way can be paired, and the stowage allows 60% of that. So the call has three phases:
  # 1400 discharge-only laps, 900 double cycles and 600 load-only laps.
  double_cycling: 60%
  deadline: 24 h

quay_cranes:
  time: 170 s                 # a double cycle moves two boxes
  single_cycle_time: 105 s    # used in the discharge-only and load-only phases
  cost: 450
  available: 6
  queue: shared               # dispatching sends each AGV to the first free crane: the best case
  power: {working: 300 kW, idle: 40 kW}

import_yard_cranes:
  time: 2 min
  cost: 175                   # paid only in the phases in which this side works
  available: 10
  queue: per_crane            # a box has its block, so the AGV waits for that block's crane: the cautious case
  power: {working: 120 kW, idle: 15 kW}

export_yard_cranes:
  time: 2.25 min
  cost: 175
  available: 10
  queue: per_crane
  power: {working: 120 kW, idle: 15 kW}

agvs:
  cost: 100
  available: 60
  charging:                   # try `--set agvs.charging.chargers=2`: the chargers become the bottleneck
    after_driving: 8 h
    time: 1 h
    chargers: 4
    cost: 20
  power: {working: 45 kW, idle: 4 kW}     # an AGV works while it drives

travel:
  quay_to_import: 3 min
  import_to_export: 1.5 min
  export_to_quay: 2.5 min

berth_cost: 3000              # the ship's time: it makes faster plans cheaper
energy: {price: 0.12, co2: 0.4}           # for one kWh: money, kg

cases:
  two chargers: {agvs.charging.chargers: 2}
  dear ship: {berth_cost: 6000}
  full double cycling: {workload.double_cycling: 100%}
