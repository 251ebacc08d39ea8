"""Every edge of dockvrp."""
