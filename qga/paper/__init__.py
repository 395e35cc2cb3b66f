"""`--method paper`: the objective of Han, Zou, Yu and Zhao (CIKM 2017)."""
