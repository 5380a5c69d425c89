# Made by `acterm calibrate` 0.4.0 from sample-moves and sample-history.
# The fit rests on 549 discharges and 400 loads in 902 laps, from 15 Mar 2027 06:01 to 15 Mar 2027 18:17.
# On held-out hours, which the fit did not see, the predicted boxes were off by 5.9% on average, and those of single
# hours by 6.8%. The baseline, plain boxes a crane-hour, was off by 5.3% and 5.7%. On the last 80 calls, which a fit to
# the earlier ones did not see, a stay was off by 0.91 h on average, and all of them together by 0.8%. A straight line
# through boxes was off by 1.39 h and 6.6%.
# sample-moves is a simulated log: these figures describe no real terminal.
# sample-history is a made-up history: these figures describe no real terminal.
# Each figure is measured, fitted or assumed. A range in brackets is a 95% interval.
version: 1
name: 'An automated terminal, illustrative figures' # from the base

workload:
  imports: 1400                 # from the base
  exports: 1200                 # from the base
  double_cycling: 0%            # measured on 380 lifts that could have been paired (0.0% to 1.0%)
  twin_lift: 9.91%              # measured on 902 lifts (7.6% to 12.8%)

quay_cranes:
  price: 10000000               # from the base
  life: 30 years                # from the base
  upkeep: 2%                    # from the base
  lead_time: 2 years            # from the base
  owned: 9                      # from the base
  age: 8 years                  # from the base
  running: 180                  # from the base
  time: 2.832 min               # assumed: the log has no double cycles, so they keep the base's ratio to single ones
  available: 36                 # from the base
  queue: gangs                  # measured on 883 laps: 100% came back to the same crane, 33% by chance
  cv: 0.39                      # measured on 301 visits likely to have had a vehicle waiting (0.31 to 0.45)
  stops:
    every: 200.9 min            # measured on 10 gaps of 8 to 30 min at a quay crane (108 to 373 min)
    time: 11.9 min              # measured on 10 gaps of 8 to 30 min at a quay crane (8.2 to 15.6 min)
  single_cycle_time: 1.77 min   # measured on 301 visits likely to have had a vehicle waiting (1.67 to 1.87 min)

import_yard_cranes:
  price: 2500000                # from the base
  life: 25 years                # from the base
  upkeep: 2%                    # from the base
  lead_time: 1 year             # from the base
  owned: 18                     # from the base
  age: 8 years                  # from the base
  running: 25                   # from the base
  time: 2.591 min               # measured on 256 visits likely to have had a vehicle waiting (2.40 to 2.78 min)
  available: 80                 # from the base
  queue: per_crane              # measured on 902 trips: vehicles piled up at single cranes
  cv: 0.52                      # measured on 256 visits likely to have had a vehicle waiting (0.46 to 0.58)

export_yard_cranes:
  price: 2500000                # from the base
  life: 25 years                # from the base
  upkeep: 2%                    # from the base
  lead_time: 1 year             # from the base
  owned: 18                     # from the base
  age: 8 years                  # from the base
  running: 25                   # from the base
  time: 2.591 min               # measured on 256 visits likely to have had a vehicle waiting (2.40 to 2.78 min)
  available: 80                 # from the base
  queue: per_crane              # measured on 902 trips: vehicles piled up at single cranes
  cv: 0.52                      # measured on 256 visits likely to have had a vehicle waiting (0.46 to 0.58)

yard:
  pooled: true                  # measured: the same cranes stacked imports and fetched exports
  dwell: 5 days                 # from the base
  block:
    price: 5000000              # from the base
    life: 40 years              # from the base
    upkeep: 1%                  # from the base
    lead_time: 1 year           # from the base
    slots: 1800                 # from the base
    cranes: 2                   # from the base
    landside: 1                 # from the base
  truck_wait: 10 min            # from the base
  gate_peak: 3                  # from the base

agvs:
  price: 550000                 # from the base
  life: 12 years                # from the base
  upkeep: 5%                    # from the base
  lead_time: 1 year             # from the base
  owned:
    2019: 40                    # from the base
    2024: 20                    # from the base
  availability: 90%             # from the base
  running: 4                    # from the base
  available: 240                # from the base

travel:
  quay_to_import: 2.55 min      # fitted on 902 laps, to give the log's pace (2.28 to 2.82 min)
  import_to_export: 1.5 min     # assumed: from the base, as no lap drives it
  export_to_quay: 2.55 min      # fitted on 902 laps, to give the log's pace (2.28 to 2.82 min)
  cv: 0.3                       # assumed: a log cannot tell driving from queueing

currency: EUR                   # from the base

quay:
  setup: 103 min                # fitted on 238 real stays (61 to 145 min)
  on_time: 90%                  # from the base
  crane_intensity:
    340: 2.57                   # fitted on 238 real stays (2.17 to 3.05)
    1200: 3.77                  # fitted on 238 real stays (3.51 to 4.05)
    3800: 5.35                  # fitted on 238 real stays (5.16 to 5.55)
  call_spread: 10.3%            # fitted on 238 real stays (9.4% to 11.2%)
  length: 850 m                 # from the base
  vessel_length: 263 m          # measured: the median of the calls
  promised_rate: 65/h           # from the base
  extension:
    price: 60000000             # from the base
    life: 50 years              # from the base
    upkeep: 1%                  # from the base
    lead_time: 2 years          # from the base
    length: 350 m               # from the base
    available: 2                # from the base

demand:
  first_year: 2027              # from the base
  teu: 1700000                  # from the base
  teu_per_box: 1.6              # from the base
  growth: 7%                    # from the base
  transshipment: 20%            # from the base
  vessels:
    feeder:
      share: 20%                # from the base
      imports: 350              # from the base
      exports: 350              # from the base
      length: 170 m             # from the base
    mainline:
      share: 80%                # from the base
      imports: 1400             # from the base
      exports: 1200             # from the base
      length: 300 m             # from the base

finance:
  years: 15                     # from the base
  discount_rate: 8%             # from the base
  revenue_per_box: 60           # from the base
  first_order_year: 2026        # from the base
  inflation: 2%                 # from the base

calibration:
  fewest_agvs_per_crane: 4.5    # measured: in nine tenths of the log's 36 crane-hours
  most_agvs_per_crane: 5.2      # studies note a plan outside this range
  # Other fits that the logs could have given. A figure that you change above stays changed in all of them.
  fitted: {quay_cranes.cv: 0.39, quay_cranes.time: 2.832 min, quay_cranes.single_cycle_time: 1.77 min, quay_cranes.stops.every: 200.9 min, quay_cranes.stops.time: 11.9 min, import_yard_cranes.cv: 0.52, import_yard_cranes.time: 2.591 min, export_yard_cranes.cv: 0.52, export_yard_cranes.time: 2.591 min, travel.quay_to_import: 2.55 min, travel.export_to_quay: 2.55 min}
  refits:
    sample_1: {quay_cranes.cv: 0.39, quay_cranes.time: 2.764 min, quay_cranes.single_cycle_time: 1.727 min, quay_cranes.stops.every: 214.3 min, quay_cranes.stops.time: 11.6 min, import_yard_cranes.cv: 0.54, import_yard_cranes.time: 2.506 min, export_yard_cranes.cv: 0.54, export_yard_cranes.time: 2.506 min, travel.quay_to_import: 3.031 min, travel.export_to_quay: 3.031 min}
    sample_2: {quay_cranes.cv: 0.38, quay_cranes.time: 3.098 min, quay_cranes.single_cycle_time: 1.936 min, quay_cranes.stops.every: 154.1 min, quay_cranes.stops.time: 12.2 min, import_yard_cranes.cv: 0.5, import_yard_cranes.time: 2.864 min, export_yard_cranes.cv: 0.5, export_yard_cranes.time: 2.864 min, travel.quay_to_import: 2.203 min, travel.export_to_quay: 2.203 min}
    sample_3: {quay_cranes.cv: 0.43, quay_cranes.time: 2.519 min, quay_cranes.single_cycle_time: 1.575 min, quay_cranes.stops.every: 193 min, quay_cranes.stops.time: 11.3 min, import_yard_cranes.cv: 0.53, import_yard_cranes.time: 2.361 min, export_yard_cranes.cv: 0.53, export_yard_cranes.time: 2.361 min, travel.quay_to_import: 2.794 min, travel.export_to_quay: 2.794 min}
    sample_4: {quay_cranes.cv: 0.35, quay_cranes.time: 2.833 min, quay_cranes.single_cycle_time: 1.771 min, quay_cranes.stops.every: 174.3 min, quay_cranes.stops.time: 12.3 min, import_yard_cranes.cv: 0.51, import_yard_cranes.time: 2.553 min, export_yard_cranes.cv: 0.51, export_yard_cranes.time: 2.553 min, travel.quay_to_import: 2.168 min, travel.export_to_quay: 2.168 min}
    sample_5: {quay_cranes.cv: 0.43, quay_cranes.time: 2.942 min, quay_cranes.single_cycle_time: 1.839 min, quay_cranes.stops.every: 193 min, quay_cranes.stops.time: 11.3 min, import_yard_cranes.cv: 0.53, import_yard_cranes.time: 2.819 min, export_yard_cranes.cv: 0.53, export_yard_cranes.time: 2.819 min, travel.quay_to_import: 2.607 min, travel.export_to_quay: 2.607 min}
    sample_6: {quay_cranes.cv: 0.34, quay_cranes.time: 2.82 min, quay_cranes.single_cycle_time: 1.762 min, quay_cranes.stops.every: 174.3 min, quay_cranes.stops.time: 12.3 min, import_yard_cranes.cv: 0.51, import_yard_cranes.time: 2.487 min, export_yard_cranes.cv: 0.51, export_yard_cranes.time: 2.487 min, travel.quay_to_import: 2.591 min, travel.export_to_quay: 2.591 min}

cases:                          # from the base
  slow growth: {demand.growth: 0.04}
  fast growth: {demand.growth: 0.08}
