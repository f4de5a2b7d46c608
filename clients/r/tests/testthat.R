library(testthat)
library(whittlefarm)

test_check("whittlefarm")
