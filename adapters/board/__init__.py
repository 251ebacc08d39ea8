"""The planning board. `workday` is the planner's day in plain Python, and `page` shows it in a browser."""
