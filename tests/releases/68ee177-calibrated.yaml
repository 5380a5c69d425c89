# Made by `acterm calibrate` 0.2.0 from sample-moves.
# The fit rests on 549 discharges and 400 loads in 902 laps, from 15 Mar 2027 06:01 to 15 Mar 2027 19:15.
# On held-out hours, which the fit did not see, the predicted boxes were off by 3.4% on average, and those of single
# hours by 7.3%. The baseline, plain boxes a crane-hour, was off by 2.6% and 7.1%.
# sample-moves is a simulated log: these figures describe no real terminal.
# Each figure is measured, fitted or assumed. A range in brackets is a 95% interval.
version: 1
name: 'Three berths, illustrative figures' # from the base

workload:
  imports: 900                  # from the base
  exports: 700                  # from the base
  double_cycling: 0%            # measured on 380 lifts that could have been paired (0.0% to 1.0%)
  twin_lift: 9.91%              # measured on 902 lifts (7.6% to 12.8%)

quay_cranes:
  time: 2.873 min               # assumed: the log has no double cycles, so they keep the base's ratio to single ones
  cost: 150                     # from the base
  available: 12                 # from the base
  queue: gangs                  # measured on 882 laps: 100% came back to the same crane, 33% by chance
  cv: 0.4                       # measured on 291 visits likely to have had a vehicle waiting (0.31 to 0.48)
  stops:
    every: 211.4 min            # measured on 11 gaps of 8 to 30 min at a quay crane (117 to 382 min)
    time: 8.704 min             # measured on 11 gaps of 8 to 30 min at a quay crane (6.13 to 11.28 min)
  single_cycle_time: 1.774 min  # measured on 291 visits likely to have had a vehicle waiting (1.68 to 1.87 min)

import_yard_cranes:
  time: 2.478 min               # measured on 165 visits likely to have had a vehicle waiting (2.28 to 2.67 min)
  cost: 45                      # from the base
  available: 16                 # from the base
  queue: per_crane              # measured on 522 trips: vehicles piled up at single cranes
  cv: 0.47                      # measured on 165 visits likely to have had a vehicle waiting (0.42 to 0.52)

export_yard_cranes:
  time: 2.794 min               # measured on 114 visits likely to have had a vehicle waiting (2.51 to 3.08 min)
  cost: 45                      # from the base
  available: 16                 # from the base
  queue: per_crane              # measured on 365 trips: vehicles piled up at single cranes
  cv: 0.51                      # measured on 114 visits likely to have had a vehicle waiting (0.40 to 0.60)

agvs:
  cost: 18                      # from the base
  available: 70                 # from the base

travel:
  quay_to_import: 2.321 min     # fitted on 902 laps, to give the log's pace (1.96 to 2.68 min)
  import_to_export: 1.5 min     # assumed: from the base, as no lap drives it
  export_to_quay: 2.321 min     # fitted on 902 laps, to give the log's pace (1.96 to 2.68 min)
  cv: 0.3                       # assumed: a log cannot tell driving from queueing

currency: EUR                   # from the base

quay:
  berths: 3                     # from the base
  setup: 90 min                 # from the base
  cranes_per_call: 5            # from the base
  boxes_per_crane: 300          # from the base

calibration:
  fewest_agvs_per_crane: 3.9    # measured: in nine tenths of the log's 39 crane-hours
  most_agvs_per_crane: 5        # studies note a plan outside this range
