"""`python -m dockvrp.adapters.cli`"""

from . import main

if __name__ == "__main__":
    main()
