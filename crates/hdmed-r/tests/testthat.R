library(testthat)
library(hdmedr)

test_check("hdmedr")
