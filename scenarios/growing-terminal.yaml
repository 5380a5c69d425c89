# A terminal that grows. All figures are illustrative, and its prices are round ones of the right size.
#
#   acterm capacity growing-terminal                 how much it can handle with what it owns
#   acterm invest growing-terminal --cases           what to order when, also if growth is slower or faster
#   acterm fleet growing-terminal --year 2031        one year's calls
version: 1
name: A growing terminal, illustrative figures
currency: EUR

demand:
  first_year: 2027
  teu: 1200000                # across the quay
  teu_per_box: 1.6
  growth: 4%
  larger_calls: 50%           # half of the growth comes as larger calls, and half as more of them
  transshipment: 30%
  vessels:                    # these make up the calls, unless a list is given
    feeder: {share: 25%, imports: 250, exports: 250, length: 170 m}
    mainline: {share: 75%, imports: 1300, exports: 1100, length: 340 m}

finance: {years: 10, discount_rate: 8%}

workload:                     # one typical call, for the commands about one call
  imports: 1300
  exports: 1100
  double_cycling: 20%

quay:
  length: 1150 m
  vessel_length: 260 m        # for a list of calls that has no lengths
  setup: 2 h
  crane_intensity: {500: 2, 2400: 4}
  call_spread: 15%
  promised_rate: 50/h         # contracts promise the setup, and then this many boxes an hour
  on_time: 90%

yard: {pooled: true, slots: 32000, dwell: 4 days}

quay_cranes:
  time: 170 s
  single_cycle_time: 105 s
  available: 16               # the most that the quay has rails for
  owned: 8
  age: 12 years
  price: 10000000
  life: 30 years
  upkeep: 2%                  # of the price, each year
  running: 180                # for each hour of work. Wages go under `crew`
  lead_time: 2 years

import_yard_cranes: &yard
  time: 2 min
  available: 20
  owned: 6
  age: 12 years
  price: 2500000
  life: 25 years
  upkeep: 2%
  running: 25
  lead_time: 18 months
export_yard_cranes: *yard     # the same again: 12 in the pool

agvs:
  available: 110
  owned: 36
  availability: 90%
  age: 5 years
  price: 550000
  life: 12 years
  upkeep: 5%
  running: 4
  lead_time: 1 year

travel:
  quay_to_import: 3 min
  import_to_export: 1.5 min
  export_to_quay: 2.5 min

cases:
  slow growth: {demand.growth: 2%}
  fast growth: {demand.growth: 5%}
