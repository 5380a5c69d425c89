# Tianjin Port, with Table 1 of Zhang, Li and Wu (2022), Sustainability 14, 16869, as printed.
# These inputs do not give the paper's Tables 2 and 3; tianjin-published does.
version: 1
name: Tianjin Port

workload:
  imports: 4000
  exports: 4000
  deadline: 120 h             # ours: the paper gives no value for its deadline T

quay_cranes:
  rate: 0.35/min
  cost: 4.5                   # the paper's prices are ratios, with an AGV-hour as 1
  available: 3

import_yard_cranes:
  rate: 0.41/min
  cost: 1.75
  available: 3

export_yard_cranes:
  rate: 0.49/min
  cost: 1.75
  available: 3

agvs:
  cost: 1
  available: 16

travel:
  quay_to_import: 3.57 min
  import_to_export: 5 min
  export_to_quay: 3.45 min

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
