# A conventional terminal: tractors, rubber-tyred gantries and single cycling. The figures are illustrative.
# The model does not care who drives: `agvs` is any vehicle that waits under the crane.
#
#   acterm solve conventional                      the plan
#   acterm solve conventional --compare-cycling    what double cycling would save
#   acterm sweep conventional --agv 10..30:2       cost and hours against the number of tractors
version: 1
name: Conventional terminal, tractors

workload:
  imports: 1400
  exports: 1100
  double_cycling: 0%          # discharge everything, then load everything
  deadline: 28 h

quay_cranes:
  single_cycle_time: 105 s    # the time that counts here
  time: 170 s                 # a double cycle; used only by --compare-cycling and the case below
  cost: 520                   # with its gang
  available: 4
  queue: per_crane            # cautious: no dispatcher evens out the queues

import_yard_cranes:
  rate: 24 moves per hour
  cost: 150
  available: 8
  queue: per_crane

export_yard_cranes:
  rate: 22 moves per hour
  cost: 150
  available: 8
  queue: per_crane

agvs:                         # tractors, each with its driver
  cost: 70
  available: 40

travel:                       # in single cycling a tractor drives its leg twice, once of them empty
  quay_to_import: 2.5 min
  export_to_quay: 2.5 min
  import_to_export: 1.5 min   # driven only in double cycling

berth_cost: 1500

cases:
  pooled tractors: {quay_cranes.queue: shared}
  half double cycled: {workload.double_cycling: 50%}
