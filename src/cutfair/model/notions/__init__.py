"""The notions. Goals, `check`, `--help`, the report and the manual all read `NOTIONS`."""

from cutfair.model.notions.chores import EFX00, EFXPM
from cutfair.model.notions.envy import EF, EF1, EF2, EFX
from cutfair.model.notions.notion import Notion
from cutfair.model.notions.optimality import LEXIMIN, MMS, MNW, PO, SO
from cutfair.model.notions.transfers import TS, WTS

# The core is fastest on these two chains: the strongest fairness first, the weakest efficiency.
FAIRNESS_CHAIN = (EF, EFX, EF1)
EFFICIENCY_CHAIN = (WTS, TS, PO, SO)
# `check` reports these only when it is asked to. EF2 stands for EF3, EF4 and so on too.
FURTHER_NOTIONS = (EFX00, EFXPM, EF2, MMS, LEXIMIN, MNW)
NOTIONS: list[Notion] = [*FAIRNESS_CHAIN, *EFFICIENCY_CHAIN, *FURTHER_NOTIONS]
