"""Plans as web pages and spreadsheets. `day` is the view of a plan that all forms share."""
