# It knows only malloc, and each one is preloaded under it.
programs += churn-glibc
