"""`--method paper`: the objective of Han, Zou, Yu and Zhao (CIKM 2017)."""

from qga.paper.method import PaperMethod

__all__ = ["PaperMethod"]
