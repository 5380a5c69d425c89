workload: {imports: 400, exports: 400}
quay_cranes: {time: 3.1 min, cost: 2.3, available: 5, cv: 0.1, queue: per_crane}
import_yard_cranes: {time: 2.7 min, cost: 5.2, available: 3, cv: 0.1, queue: per_crane}
export_yard_cranes: {time: 2.0 min, cost: 4.2, available: 5, cv: 0.1, queue: per_crane}
agvs: {cost: 1.1, available: 24}
travel: {quay_to_import: 1.8 min, import_to_export: 2.8 min, export_to_quay: 1.7 min, cv: 0.1}
berth_cost: 2.8
