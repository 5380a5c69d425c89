# An acterm scenario. Put in your terminal's figures, then run: acterm solve <this file>
# Times and rates need a unit: 170 s, 2.8 min, 1.5 h, 21/h. Remove a leading # to use a line.
version: 1
name: My terminal
# currency: EUR               # shown wherever money is

workload:
  imports: 1200               # boxes to discharge, not TEU
  exports: 1200               # boxes to load
  deadline: 24 h              # delete this line to get the cheapest plan at any speed
  # double_cycling: 60%       # the share of the pairable boxes that is double cycled
  # confidence: 95%           # how often the deadline must be met; planned by simulation
  # twin_lift: 30%            # the share of boxes that travel as pairs

quay_cranes:
  time: 170 s                 # one AGV visit: an export off and an import on. Or `rate: 21/h`
  single_cycle_time: 105 s    # a visit that moves one box
  cost: 450                   # one crane for one hour, in any one currency
  available: 5                # choose from 1 to 5; or a range, such as 2..5
  # queue: per_crane          # each AGV is sent to one crane; the default is one shared queue. Or `gangs`
  # cv: 0.3                   # standard deviation / mean of the time; planned by simulation
  # power: {working: 300 kW, idle: 40 kW}
  # handover: 20 s            # how long an AGV stands for one box; the default is the whole visit
  # buffer: 2                 # slots in which lifting vehicles set boxes down; needs a handover
  # stops: {every: 90 min, time: 10 min}      # hatch covers, breaks and faults
  # sequence: 3               # a crane may load any of the next 3 boxes on its list. Or `strict`
  # look_ahead: 6             # the most boxes that are under way for one crane

import_yard_cranes:           # queue, cv, power, handover, buffer and stops work here too
  time: 2 min
  cost: 175
  available: 8
  # other_moves: 40/h         # trucks, trains and rehandles at this side

export_yard_cranes:
  time: 2.25 min
  cost: 175
  available: 8

agvs:
  cost: 100
  available: 40
  # charging: {after_driving: 8 h, time: 1 h, chargers: 4, cost: 10}

travel:
  quay_to_import: 3 min
  import_to_export: 1.5 min   # empty
  export_to_quay: 2.5 min
  # congestion: 1%            # each other AGV on the road adds this to a drive

# berth_cost: 3000            # one hour of vessel and berth
# energy: {price: 0.12, co2: 0.4}     # for one kWh: money, kg
# quay: {berths: 2, setup: 90 min, cranes_per_call: 4, on_time: 90%}      # for `acterm fleet`
# yard: {pooled: true}        # the same cranes serve imports and exports

cases:                        # for `acterm sensitivity`
  dearer AGVs: {agvs.cost: 130}
  slower quay cranes: {quay_cranes.time: 190 s}
