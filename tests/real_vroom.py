"""The real `vroom` command on many problems, at the price of one start-up.

Give every problem all the matrices that it needs, or VROOM will ask for a routing server.
"""

import json
import multiprocessing
import subprocess
import sys


def vroom_answers(problems, folder, *flags):
    """VROOM's solution or error object for each problem."""
    paths = [folder / f"vroom-{number}.json" for number in range(len(problems))]
    for path, problem in zip(paths, problems, strict=True):
        assert "matrices" in problem or "matrix" in problem
        path.write_text(json.dumps(problem))
    calls = [["vroom", "-t", "1", "-x", "0", *flags, "-i", str(path), "-o", f"{path}.out"] for path in paths]
    subprocess.run([sys.executable, "-P", __file__], input=json.dumps(calls), text=True, check=True)
    return [json.loads(path.with_suffix(".json.out").read_bytes()) for path in paths]


if __name__ == "__main__":
    import vroom

    for call in json.load(sys.stdin):  # each in a process of its own, since an error ends it
        process = multiprocessing.get_context("fork").Process(target=vroom.main, args=(call,))
        process.start()
        process.join()
