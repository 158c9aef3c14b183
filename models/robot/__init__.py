"""The nominal robot: its base, legs, feet, motors and poses."""
