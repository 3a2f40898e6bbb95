"""The paper's numerical example."""

PAPER = (
    'Chiu, Cheng, Chen and Chang, "Reexamining a Specific Vendor-buyer System with Rework and an '
    'Improving Delivery Plan Using an Alternative Approach"'
)

EXAMPLE = {
    "demand": 3400,
    "production_rate": 60_000,
    "setup_cost": 20_000,
    "unit_cost": 100,
    "holding_cost": 20,
    "buyer_holding_cost": 80,
    "shipment_cost": 4350,
    "shipping_unit_cost": 0.1,
    "defect_min": 0,
    "defect_max": 0.3,
    "rework_rate": 2200,
    "rework_cost": 60,
    "rework_holding_cost": 40,
}
