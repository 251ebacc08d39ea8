"""The problem as the engine sees it.

Times are seconds and distances metres. A *place* is a row of the travel matrices. Tasks, vehicles and
dock groups refer to each other by position in the problem; an `id` is only the user's name for a thing.
Each type refuses nonsense with an `InputError` when it is made.
"""

from .docks import CrewShift, DockGroup
from .problem import Problem
from .tasks import TASK_KINDS, Lateness, Task, TaskKind
from .travel import Matrix, TrafficPeriod, Travel, Variability
from .validation import ALWAYS, LARGEST, Amount, Window
from .vehicles import (
    EU_RULES,
    NAMED_RULES,
    Break,
    Costs,
    DockUse,
    DrivingRules,
    GivenStep,
    Limits,
    LoadingRule,
    Overtime,
    StepKind,
    Vehicle,
    reloads_in,
)
