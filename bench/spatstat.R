# Rscript spatstat.R POINTS.csv VERTICES.csv RMAX SIMULATIONS prints the seconds that each L-function of an envelope takes.
suppressMessages(library(spatstat))
given <- commandArgs(trailingOnly = TRUE)
points <- read.csv(given[1])
window <- rescue.rectangle(owin(poly = as.list(read.csv(given[2]))))
pattern <- ppp(points$x, points$y, window = window)
simulations <- as.integer(given[4])
time <- system.time(envelope(pattern, Lest, nsim = simulations, fix.n = TRUE, correction = "isotropic",
                             rmax = as.numeric(given[3]), verbose = FALSE))
cat(time[["elapsed"]] / (simulations + 1))
