# Three berths of an automated terminal, for a list of calls. All figures are illustrative.
# sample-calls is a made-up week of 24 calls: its vessels and their boxes are invented.
#
#   acterm fleet berth-plan sample-calls                                   the equipment that the week needs
#   acterm fleet berth-plan sample-calls --schedule 8+10+10 --agv 40       how this equipment would do
#   acterm fleet berth-plan sample-calls --set quay.arrival_spread=3h      when vessels do not come as listed
version: 1
name: Three berths, illustrative figures
currency: EUR

workload:                     # one typical call, for the other commands; a list of calls replaces its boxes and deadline
  imports: 900
  exports: 700
  double_cycling: 40%

quay:
  berths: 3
  setup: 90 min               # mooring and lashing: half before the cranes work, half after
  cranes_per_call: 5
  boxes_per_crane: 300        # a vessel takes one quay crane for each 300 boxes or part of it
  on_time: 90%

quay_cranes:
  time: 170 s
  single_cycle_time: 105 s
  cost: 150                   # prices are for each hour of owning one, whether it works or not
  available: 12

import_yard_cranes: {time: 2 min, cost: 45, available: 16}
export_yard_cranes: {time: 2.25 min, cost: 45, available: 16}
agvs: {cost: 18, available: 70}

travel:
  quay_to_import: 3 min
  import_to_export: 1.5 min
  export_to_quay: 2.5 min
