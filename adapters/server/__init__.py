"""The HTTP API of vroom-express.

A request passes from `app` through `dispatcher` to `jobs`, which runs in a worker process.
"""
