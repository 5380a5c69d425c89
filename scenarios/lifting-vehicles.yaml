# AGVs or lifting vehicles? One berth, three ways to carry its boxes. All figures are illustrative: put in your own
# hand-over times and your suppliers' prices before you draw a conclusion.
#
#   acterm compare lifting-vehicles        the three side by side, each with its own best plan and prices
#   acterm bottleneck lifting-vehicles     what a buffer slot or a shorter hand-over would buy the AGVs
version: 1
name: AGVs or lifting vehicles (illustrative figures)

workload:
  imports: 2400
  deadline: 20 h

quay_cranes:
  time: 100 s
  single_cycle_time: 100 s
  cv: 0.3
  handover: 20 s              # an AGV must be there when the crane is, but leaves as soon as it has its box
  stops: {every: 90 min, time: 10 min}
  cost: 450
  available: 5

import_yard_cranes:
  time: 110 s
  cv: 0.5
  queue: per_crane
  handover: 20 s
  cost: 175
  available: 10

agvs:                         # the base: plain AGVs
  cost: 100
  available: 32

travel:
  quay_to_import: 2.5 min
  cv: 0.2
  congestion: 0.5%

berth_cost: 2000

cases:
  lift-AGVs:                  # they set boxes down on racks at the yard, and still wait at the quay
    {import_yard_cranes.buffer: 4, import_yard_cranes.cost: 180, agvs.cost: 115}
  lifting vehicles:           # they pick boxes up and set them down at both ends
    {quay_cranes.buffer: 2, import_yard_cranes.buffer: 2, agvs.cost: 140}
