"""The HTTP API of vroom-express.

A request passes from `app` through the queue in `pool` to `jobs`, which runs in a worker process.
"""
