# The inputs and formula that reproduce Tables 2 and 3 of Zhang, Li and Wu (2022), Sustainability 14, 16869.
# They were recovered by fitting to the tables, and the authors have not confirmed them.
# The formula understates waiting: use this to compare with the paper, never to plan.
version: 1
name: Tianjin Port, as published
method: published

workload:
  imports: 4000
  exports: 4000

quay_cranes: {rate: 0.353/min, cost: 4.5, available: 3}          # Table 1 prints 0.35/min
import_yard_cranes: {rate: 0.41/min, cost: 1.8, available: 3}    # Table 1 prints a cost of 1.75
export_yard_cranes: {rate: 0.49/min, cost: 1.8, available: 3}
agvs: {cost: 1, available: 16}

travel:                       # 5.5 min a lap, where Table 1 prints 12.02; only the sum matters
  quay_to_import: 1.65 min
  import_to_export: 2.25 min
  export_to_quay: 1.6 min

schedules: [1+1+1, 1+2+2, 2+2+2, 2+3+3, 3+3+3]

cases:                        # the four of section 5.3; the names are ours
  all prices change:
    {quay_cranes.cost: 3.5, import_yard_cranes.cost: 1.5, export_yard_cranes.cost: 1.5, agvs.cost: 1.25}
  dearer AGVs:
    {quay_cranes.cost: 4, import_yard_cranes.cost: 1.75, export_yard_cranes.cost: 1.75, agvs.cost: 1.5}
  cheaper QCs:
    {quay_cranes.cost: 3.5, import_yard_cranes.cost: 1.75, export_yard_cranes.cost: 1.75, agvs.cost: 1}
  dearer YCs:
    {quay_cranes.cost: 4, import_yard_cranes.cost: 2, export_yard_cranes.cost: 2, agvs.cost: 1}
