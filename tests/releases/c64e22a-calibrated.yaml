# Made by `acterm calibrate` 0.3.0 from sample-moves and sample-history.
# The fit rests on 549 discharges and 400 loads in 902 laps, from 15 Mar 2027 06:01 to 15 Mar 2027 18:17.
# On held-out hours, which the fit did not see, the predicted boxes were off by 5.8% on average, and those of single
# hours by 6.7%. The baseline, plain boxes a crane-hour, was off by 5.3% and 5.7%. On the last 80 calls, which a fit to
# the earlier ones did not see, a stay was off by 0.81 h on average, and all of them together by 1.3%. A straight line
# through boxes was off by 1.03 h and 2.0%.
# sample-moves is a simulated log: these figures describe no real terminal.
# sample-history is a made-up history: these figures describe no real terminal.
# Each figure is measured, fitted or assumed. A range in brackets is a 95% interval.
version: 1
name: 'A growing terminal, illustrative figures' # from the base

workload:
  imports: 1300                 # from the base
  exports: 1100                 # from the base
  double_cycling: 0%            # measured on 380 lifts that could have been paired (0.0% to 1.0%)
  twin_lift: 9.91%              # measured on 902 lifts (7.6% to 12.8%)

quay_cranes:
  owned: 8                      # from the base
  age: 12 years                 # from the base
  price: 10000000               # from the base
  life: 30 years                # from the base
  upkeep: 2%                    # from the base
  running: 180                  # from the base
  lead_time: 2 years            # from the base
  time: 2.834 min               # assumed: the log has no double cycles, so they keep the base's ratio to single ones
  available: 16                 # from the base
  queue: gangs                  # measured on 883 laps: 100% came back to the same crane, 33% by chance
  cv: 0.39                      # measured on 301 visits likely to have had a vehicle waiting (0.31 to 0.45)
  stops:
    every: 201.4 min            # measured on 10 gaps of 8 to 30 min at a quay crane (108 to 374 min)
    time: 11.9 min              # measured on 10 gaps of 8 to 30 min at a quay crane (8.2 to 15.6 min)
  single_cycle_time: 1.75 min   # measured on 301 visits likely to have had a vehicle waiting (1.64 to 1.86 min)

import_yard_cranes:
  owned: 6                      # from the base
  age: 12 years                 # from the base
  price: 2500000                # from the base
  life: 25 years                # from the base
  upkeep: 2%                    # from the base
  running: 25                   # from the base
  lead_time: 1.5 years          # from the base
  time: 2.589 min               # measured on 256 visits likely to have had a vehicle waiting (2.40 to 2.78 min)
  available: 20                 # from the base
  queue: per_crane              # measured on 902 trips: vehicles piled up at single cranes
  cv: 0.52                      # measured on 256 visits likely to have had a vehicle waiting (0.46 to 0.58)

export_yard_cranes:
  owned: 6                      # from the base
  age: 12 years                 # from the base
  price: 2500000                # from the base
  life: 25 years                # from the base
  upkeep: 2%                    # from the base
  running: 25                   # from the base
  lead_time: 1.5 years          # from the base
  time: 2.589 min               # measured on 256 visits likely to have had a vehicle waiting (2.40 to 2.78 min)
  available: 20                 # from the base
  queue: per_crane              # measured on 902 trips: vehicles piled up at single cranes
  cv: 0.52                      # measured on 256 visits likely to have had a vehicle waiting (0.46 to 0.58)

yard:
  pooled: true                  # measured: the same cranes stacked imports and fetched exports
  slots: 32000                  # from the base
  dwell: 4 days                 # from the base

agvs:
  owned: 36                     # from the base
  age: 5 years                  # from the base
  availability: 90%             # from the base
  price: 550000                 # from the base
  life: 12 years                # from the base
  upkeep: 5%                    # from the base
  running: 4                    # from the base
  lead_time: 1 year             # from the base
  available: 110                # from the base

travel:
  quay_to_import: 2.58 min      # fitted on 902 laps, to give the log's pace (2.30 to 2.86 min)
  import_to_export: 1.5 min     # assumed: from the base, as no lap drives it
  export_to_quay: 2.58 min      # fitted on 902 laps, to give the log's pace (2.30 to 2.86 min)
  cv: 0.3                       # assumed: a log cannot tell driving from queueing

currency: EUR                   # from the base

quay:
  setup: 96 min                 # fitted on 238 real stays (50.5 to 141.5 min)
  crane_intensity:
    340: 2.67                   # fitted on 238 real stays (2.21 to 3.23)
    1200: 4.04                  # fitted on 238 real stays (3.73 to 4.37)
    3800: 5.73                  # fitted on 238 real stays (5.49 to 5.98)
  call_spread: 10.4%            # fitted on 238 real stays (9.5% to 11.3%)
  length: 1150 m                # from the base
  vessel_length: 263 m          # measured: the median of the calls
  promised_rate: 50/h           # from the base

demand:
  first_year: 2027              # from the base
  teu: 1200000                  # from the base
  teu_per_box: 1.6              # from the base
  growth: 4%                    # from the base
  larger_calls: 50%             # from the base
  transshipment: 30%            # from the base
  vessels:
    feeder:
      share: 25%                # from the base
      imports: 250              # from the base
      exports: 250              # from the base
      length: 170 m             # from the base
    mainline:
      share: 75%                # from the base
      imports: 1300             # from the base
      exports: 1100             # from the base
      length: 340 m             # from the base

finance:
  years: 10                     # from the base
  discount_rate: 8%             # from the base

calibration:
  fewest_agvs_per_crane: 4.5    # measured: in nine tenths of the log's 36 crane-hours
  most_agvs_per_crane: 5.2      # studies note a plan outside this range
  # Other fits that the logs could have given. A figure that you change above stays changed in all of them.
  fitted: {quay_cranes.cv: 0.39, quay_cranes.time: 2.834 min, quay_cranes.single_cycle_time: 1.75 min, quay_cranes.stops.every: 201.4 min, quay_cranes.stops.time: 11.9 min, import_yard_cranes.cv: 0.52, import_yard_cranes.time: 2.589 min, export_yard_cranes.cv: 0.52, export_yard_cranes.time: 2.589 min, travel.quay_to_import: 2.58 min, travel.export_to_quay: 2.58 min}
  refits:
    sample_1: {quay_cranes.cv: 0.4, quay_cranes.time: 2.818 min, quay_cranes.single_cycle_time: 1.741 min, quay_cranes.stops.every: 192.5 min, quay_cranes.stops.time: 11.6 min, import_yard_cranes.cv: 0.53, import_yard_cranes.time: 2.462 min, export_yard_cranes.cv: 0.53, export_yard_cranes.time: 2.462 min, travel.quay_to_import: 3.029 min, travel.export_to_quay: 3.029 min}
    sample_2: {quay_cranes.cv: 0.38, quay_cranes.time: 3.117 min, quay_cranes.single_cycle_time: 1.925 min, quay_cranes.stops.every: 144 min, quay_cranes.stops.time: 12.3 min, import_yard_cranes.cv: 0.51, import_yard_cranes.time: 2.861 min, export_yard_cranes.cv: 0.51, export_yard_cranes.time: 2.861 min, travel.quay_to_import: 2.156 min, travel.export_to_quay: 2.156 min}
    sample_3: {quay_cranes.cv: 0.43, quay_cranes.time: 2.549 min, quay_cranes.single_cycle_time: 1.575 min, quay_cranes.stops.every: 182.6 min, quay_cranes.stops.time: 11.3 min, import_yard_cranes.cv: 0.52, import_yard_cranes.time: 2.351 min, export_yard_cranes.cv: 0.52, export_yard_cranes.time: 2.351 min, travel.quay_to_import: 2.804 min, travel.export_to_quay: 2.804 min}
    sample_4: {quay_cranes.cv: 0.35, quay_cranes.time: 2.88 min, quay_cranes.single_cycle_time: 1.779 min, quay_cranes.stops.every: 164.2 min, quay_cranes.stops.time: 12.3 min, import_yard_cranes.cv: 0.52, import_yard_cranes.time: 2.556 min, export_yard_cranes.cv: 0.52, export_yard_cranes.time: 2.556 min, travel.quay_to_import: 2.12 min, travel.export_to_quay: 2.12 min}
    sample_5: {quay_cranes.cv: 0.42, quay_cranes.time: 2.966 min, quay_cranes.single_cycle_time: 1.832 min, quay_cranes.stops.every: 182.6 min, quay_cranes.stops.time: 11.3 min, import_yard_cranes.cv: 0.53, import_yard_cranes.time: 2.824 min, export_yard_cranes.cv: 0.53, export_yard_cranes.time: 2.824 min, travel.quay_to_import: 2.607 min, travel.export_to_quay: 2.607 min}
    sample_6: {quay_cranes.cv: 0.35, quay_cranes.time: 2.832 min, quay_cranes.single_cycle_time: 1.749 min, quay_cranes.stops.every: 164.2 min, quay_cranes.stops.time: 12.3 min, import_yard_cranes.cv: 0.51, import_yard_cranes.time: 2.488 min, export_yard_cranes.cv: 0.51, export_yard_cranes.time: 2.488 min, travel.quay_to_import: 2.557 min, travel.export_to_quay: 2.557 min}

cases:                          # from the base
  slow growth: {demand.growth: 0.02}
  fast growth: {demand.growth: 0.05}
