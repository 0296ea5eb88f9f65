# Solves Mackey-Glass to t = 300 with deSolve's dede, and prints the error and CPU time at each tolerance.
# Usage: Rscript mackey-glass.R. trophic's side is `go test ./sim/internal/dde -bench MackeyGlass -cpu 1`.
library(deSolve)
exact <- 1.15251509999
repeats <- 3

# The rate is given in R, as is usual, and in C, which is dede at its fastest.
in_r <- function(t, x, parms) {
  past <- if (t <= 17) 1.2 else lagvalue(t - 17)
  list(0.2 * past / (1 + past^10) - 0.1 * x)
}
setwd(tempdir())
writeLines(c(
  "#include <R.h>", "#include <R_ext/Rdynload.h>", "#include <math.h>",
  "void rate(int *n, double *t, double *x, double *dx, double *out, int *ip) {",
  "  static void (*lag)(double, int *, int, double *);",
  "  if (!lag) lag = (void (*)(double, int *, int, double *))R_GetCCallable(\"deSolve\", \"lagvalue\");",
  "  double past = 1.2; int state = 0;",
  "  if (*t > 17) lag(*t - 17, &state, 1, &past);",
  "  dx[0] = 0.2 * past / (1 + pow(past, 10)) - 0.1 * x[0];",
  "}"), "mg.c")
stopifnot(system("R CMD SHLIB mg.c", ignore.stdout = TRUE) == 0)
dyn.load(paste0("mg", .Platform$dynlib.ext))

measure <- function(language, tolerance, runs, ...) {
  cpu <- system.time(for (k in seq_len(runs)) {
    path <- dede(1.2, c(0, 100, 200, 300), parms = NULL, rtol = tolerance, atol = tolerance, maxsteps = 1e6, ...)
  })[["user.self"]]
  cat(sprintf("%s  tolerance %.0e  error %.1e  %.2f ms\n", language, tolerance, abs(path[4, 2] - exact), 1000 * cpu / runs))
}
for (tolerance in 10^-c(8, 10, 12, 13)) {
  measure("R", tolerance, repeats, func = in_r)
  measure("C", tolerance, 20 * repeats, func = "rate", dllname = "mg", initfunc = NULL)
}
