"""Shops: a machine and a start time for each operation of each job. See docs/shops.md."""

from museplan.api.shops import ScheduledOperation, ShopSchedule, plan_schedule

__all__ = ["ScheduledOperation", "ShopSchedule", "plan_schedule"]
