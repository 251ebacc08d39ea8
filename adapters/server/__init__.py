"""The HTTP API of vroom-express.

A request passes from `app` through `intake` and `dispatcher` to `jobs`, which runs in a worker process.
"""
